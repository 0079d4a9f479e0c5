//! Writes comparisons and numbers in the plainest form, which every solver takes.

use strongline_model::Number;

use crate::{Linear, Sign, Sort, Variable};

pub(super) fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Boolean => "Bool",
        Sort::Integer => "Int",
        Sort::Real => "Real",
    }
}

/// Writes `sum` compared with 0, with the constant on the right, and as a bound or a difference where it is one.
pub(super) fn write_comparison(out: &mut String, sum: &Linear, sign: Sign) {
    if !sum.is_whole() {
        write_sides(out, sum, sign, Sort::Real);
    } else if sum.constant().is_integer() && sum.terms().iter().all(|(_, factor)| factor.is_integer()) {
        write_sides(out, sum, sign, Sort::Integer);
    } else {
        write_sides(out, &sum.without_fractions(), sign, Sort::Integer);
    }
}

fn write_sides(out: &mut String, sum: &Linear, sign: Sign, sort: Sort) {
    let is_minus_one = |factor: &Number| factor.to_i64() == Some(-1);
    let mirrored = matches!(sum.terms(), [(_, factor)] if is_minus_one(factor));
    out.push_str(match (sign, mirrored) {
        (Sign::Negative, false) => "(< ",
        (Sign::Negative, true) => "(> ",
        (Sign::NotPositive, false) => "(<= ",
        (Sign::NotPositive, true) => "(>= ",
        (Sign::Zero, _) => "(= ",
    });
    match sum.terms() {
        [(variable, _)] if mirrored => write_variable(out, variable, sort),
        [(variable, factor)] => write_product(out, variable, factor, sort),
        [(plus, one), (minus, other)] | [(minus, other), (plus, one)] if *one == Number::ONE && is_minus_one(other) => {
            out.push_str("(- ");
            write_variable(out, plus, sort);
            out.push(' ');
            write_variable(out, minus, sort);
            out.push(')');
        }
        terms => {
            out.push_str("(+");
            for (variable, factor) in terms {
                out.push(' ');
                write_product(out, variable, factor, sort);
            }
            out.push(')');
        }
    }
    out.push(' ');
    write_number(out, &if mirrored { sum.constant().clone() } else { -sum.constant() }, sort);
    out.push(')');
}

fn write_product(out: &mut String, variable: &Variable, factor: &Number, sort: Sort) {
    if *factor == Number::ONE {
        return write_variable(out, variable, sort);
    }
    out.push_str("(* ");
    write_number(out, factor, sort);
    out.push(' ');
    write_variable(out, variable, sort);
    out.push(')');
}

fn write_variable(out: &mut String, variable: &Variable, sort: Sort) {
    if variable.sort() == sort {
        out.push_str(variable.name());
    } else {
        out.extend(["(to_real ", variable.name(), ")"]);
    }
}

/// A real always has a decimal point, since a bare numeral is an integer in a logic with both sorts.
fn write_number(out: &mut String, number: &Number, sort: Sort) {
    if number.is_negative() {
        out.push_str("(- ");
        write_number(out, &-number, sort);
        return out.push(')');
    }
    match number.to_decimal() {
        Some(digits) => out.extend([&*digits, if sort == Sort::Real && number.is_integer() { ".0" } else { "" }]),
        None => out.push_str(&format!("(/ {}.0 {}.0)", number.numerator(), number.denominator())),
    }
}
