use strongline_model::Number;
use strongline_smt::smtlib::{Script, script};
use strongline_smt::{Linear, Logic, Quantifier, Sort, Term, Variables};

fn asserted(term: &Term) -> String {
    let mut script = Script::default();
    script.assert(term);
    script.take()
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn comparisons_take_their_plainest_form() {
    let mut variables = Variables::default();
    let [x, y] = ["x", "y"].map(|name| Linear::from(&variables.fresh(name, Sort::Real)));
    let [i, j] = ["i", "j"].map(|name| Linear::from(&variables.fresh(name, Sort::Integer)));
    let spellings = [
        (x.at_most(3), "(<= x!0 3.0)"),
        (x.above(number("-0.25")), "(> x!0 (- 0.25))"),
        (x.at_least(&y + number("1/3")), "(<= (- y!1 x!0) (- (/ 1.0 3.0)))"),
        (x.equals(&y), "(= (- x!0 y!1) 0.0)"),
        ((&x * &number("-2")).below(&y), "(< (+ (* (- 2.0) x!0) (* (- 1.0) y!1)) 0.0)"),
        (i.below(&j - 2), "(< (- i!2 j!3) (- 2))"),
        ((&i * &number("1/6")).at_most(number("3/4")), "(<= (* 2 i!2) 9)"),
        (i.at_most(&x), "(<= (- (to_real i!2) x!0) 0.0)"),
    ];
    for (term, text) in spellings {
        assert_eq!(asserted(&term), format!("(assert {text})\n"));
    }
}

#[test]
fn a_shared_term_is_defined_once_in_each_scope_that_needs_it() {
    let mut variables = Variables::default();
    let [a, b, c] = ["a", "b", "c"].map(|name| Term::from(&variables.fresh(name, Sort::Boolean)));
    let both = a & b;
    let mut script = Script::default();
    script.push();
    script.assert(&(&both | &c));
    script.assert(&!&both);
    script.pop();
    script.assert(&!&both);
    let expected = "(push 1)\n(define-fun shared.1 () Bool (and a!0 b!1))\n(assert (or shared.1 c!2))\n\
                    (assert (not shared.1))\n(pop 1)\n(define-fun shared.5 () Bool (and a!0 b!1))\n(assert (not shared.5))\n";
    assert_eq!(script.take(), expected);
}

#[test]
fn under_a_quantifier_shared_terms_are_bound_layer_by_layer() {
    let mut variables = Variables::default();
    let bound = ["a", "b"].map(|name| variables.fresh(name, Sort::Boolean));
    let [a, b] = bound.each_ref().map(Term::from);
    let (both, either) = (&a & &b, a | b);
    let upper = &both | &either;
    let term = Term::quantified(Quantifier::ForAll, bound.to_vec(), &upper & !&upper);
    let expected = "(assert (forall ((a!0 Bool) (b!1 Bool)) (let ((local.0 (and a!0 b!1)) (local.1 (or a!0 b!1))) \
                    (let ((local.2 (or local.0 local.1))) (and local.2 (not local.2))))))\n";
    assert_eq!(asserted(&term), expected);
}

#[test]
fn text_grows_with_the_graph_and_not_with_the_tree() {
    let bound = Variables::default().fresh("a", Sort::Boolean);
    let leaf = Term::from(&bound);
    let top = (0..200).fold(leaf.clone(), |below, _| !((&below | &leaf) & (&below | !&leaf)));
    assert!(asserted(&top).len() < 200 * 120);
    assert!(asserted(&Term::quantified(Quantifier::Exists, vec![bound], top)).len() < 200 * 120);
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let leaf = Term::from(&Variables::default().fresh("a", Sort::Boolean));
    let deep = (0..200_000).fold(leaf.clone(), |below, _| below & &leaf);
    assert_eq!(asserted(&deep).matches("(and").count(), 200_000);
    // Dropping it would recurse.
    std::mem::forget(deep);
}

#[test]
fn a_comment_cannot_smuggle_in_a_command() {
    let mut script = Script::default();
    script.comment("one\r(assert false)\ntwo");
    assert_eq!(script.take(), "; one (assert false)\n; two\n");
}

#[test]
fn a_whole_script() {
    let time = Variables::default().fresh("time", Sort::Real);
    let expected = "(set-info :smt-lib-version 2.6)\n(set-logic QF_LRA)\n(declare-fun time!0 () Real)\n\
                    (assert (>= time!0 0.0))\n(check-sat)\n(exit)\n";
    assert_eq!(script(Logic::default(), std::slice::from_ref(&time), &[Linear::from(&time).at_least(0)]), expected);
}
