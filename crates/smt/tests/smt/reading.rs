use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use strongline_smt::smtlib::{Reader, Reply, ReplyError};
use strongline_smt::{Constant, Literal, SolverFault, Sort, Variables};

fn reply(text: &str) -> Reply {
    text.parse().unwrap()
}

/// The replies up to the first error, and that error.
fn read<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> (Vec<Reply>, Result<(), ReplyError>) {
    let mut reader = Reader::default();
    let outcome = pieces.into_iter().try_for_each(|piece| reader.feed(piece));
    (std::iter::from_fn(|| reader.next_reply()).collect(), outcome)
}

#[test]
fn every_solvers_spelling_of_a_number() {
    let spellings =
        [("3", "3"), ("3.0", "3"), ("( - 0.5 )", "-1/2"), ("(- (/ 1.0 3.0))", "-1/3"), ("(/ (- 1) 3)", "-1/3")];
    for (text, number) in spellings {
        assert_eq!(reply(text).constant(), Ok(Constant::Number(number.parse().unwrap())));
    }
    for text in ["(/ 1 0)", "(/ 1 (- 0.0))", "(- true)", "()", "\"3\"", "1e999999", "(root-obj x 1)"] {
        assert!(matches!(reply(text).constant(), Err(SolverFault::Garbled(_))), "{text}");
    }
}

#[test]
fn values_and_cores_must_be_of_what_was_asked() {
    let mut source = Variables::default();
    let variables = ["a", "b"].map(|name| source.fresh(name, Sort::Boolean));
    let values = reply("( (|a!0| true)\n (b!1 false) )").values(&variables);
    assert_eq!(values, Ok(vec![Constant::Boolean(true), Constant::Boolean(false)]));
    for text in ["((b!1 false) (a!0 true))", "((a!0 true))", "sat"] {
        assert!(matches!(reply(text).values(&variables), Err(SolverFault::Garbled(_))), "{text}");
    }
    let error = reply("(error \"no \"\"model\"\"\n)\")");
    assert_eq!(error.values(&variables), Err(SolverFault::Reported("no \"model\" )".to_owned())));

    let assumed = [Literal::from(&variables[0]), Literal { variable: variables[1].clone(), positive: false }];
    assert_eq!(reply("(a!0 (not b!1))").core(&assumed), Ok(assumed.to_vec()));
    assert!(matches!(reply("(b!1)").core(&assumed), Err(SolverFault::Garbled(_))));
    assert!(matches!(error.core(&assumed), Err(SolverFault::Reported(_))));
}

#[test]
fn a_word_is_no_answer_until_it_ends() {
    assert_eq!(read([b"; unsat\nsat".as_slice()]).0, []);
    assert_eq!(read([b"sat".as_slice(), b"isfied\n"]).0, [reply("satisfied")]);
    assert!(reply("\"unsat\"").answer().is_err() && reply("(unsat)").answer().is_err());
}

#[test]
fn endless_and_unbalanced_replies_are_refused() {
    assert_eq!(read([b")".as_slice()]).1, Err(ReplyError::Unbalanced));
    assert_eq!(read(std::iter::repeat(b"(".as_slice())).1, Err(ReplyError::TooDeep));
    assert!(matches!(read(std::iter::repeat(b"word".as_slice())).1, Err(ReplyError::TooLong(_))));
}

#[test]
fn random_output_reads_alike_in_any_pieces_and_survives_a_round_trip() {
    let fragments: Vec<&[u8]> =
        b"(,(,(,),),), , ,\n,\",|,;,-,/,0,1.5,1e9,a!0,not,not.,true,error,sat,\xff,\xc3,\0,\x1b,(- ,(/ 1 ,(a!0 "
            .split(|byte| *byte == b',')
            .collect();
    let variables = [Variables::default().fresh("a", Sort::Real)];
    let assumed = [Literal::from(&variables[0])];
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let mut lists = 0;
    for _ in 0..100_000 {
        let length = random.random_range(1..24);
        let output: Vec<u8> = (0..length).flat_map(|_| fragments.choose(&mut random).unwrap().to_vec()).collect();
        let whole = read([output.as_slice()]);
        assert_eq!(read(output.chunks(random.random_range(1..5))), whole);
        for found in whole.0 {
            lists += usize::from(matches!(found, Reply::List(_)));
            assert_eq!(reply(&found.to_string()), found);
            let faults = [found.answer().err(), found.values(&variables).err(), found.core(&assumed).err()];
            assert!(faults.iter().flatten().all(|fault| !fault.to_string().contains(char::is_control)));
        }
    }
    assert!(lists > 5_000, "{lists}");
}
