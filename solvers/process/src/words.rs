//! Splits a command line into its words. `None` stands for an unclosed quote.

pub(crate) fn split(line: &str) -> Option<Vec<String>> {
    if cfg!(windows) { split_for_windows(line) } else { shlex::split(line) }
}

/// Backslashes and apostrophes are parts of paths there, so only double quotes mean anything.
fn split_for_windows(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    for character in line.chars() {
        if character.is_whitespace() && !is_quoted {
            words.extend(word.take());
        } else {
            is_quoted ^= character == '"';
            word.get_or_insert_default().extend((character != '"').then_some(character));
        }
    }
    words.extend(word);
    (!is_quoted).then_some(words)
}

#[test]
fn a_windows_path_keeps_its_backslashes() {
    let words = split_for_windows(r#" "C:\Program Files\z3\z3.exe"  -in \\host\O'Brien\ --log="a b" "" "#).unwrap();
    assert_eq!(words, [r"C:\Program Files\z3\z3.exe", "-in", r"\\host\O'Brien\", "--log=a b", ""]);
    assert_eq!(split_for_windows(r#""C:\z3.exe -in"#), None);
}
