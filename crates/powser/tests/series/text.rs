//! The text form.

use fastrand::Rng;
use powser::series::{ErrorKind, MAX_NESTING, MAX_TEXT_BYTES, Series, front, parse, parse_with};

use crate::random::Form;
use crate::{PRIME, assert_starts, read};

#[test]
fn operators_bind_as_in_mathematics() {
    assert_starts("-x^2 + 2^-1 - -x", "1/2 1 -1");
    assert_starts("2^3^2 - 8/4/2 - 1 - 1", "509");
    assert_starts(" 1.5e1*x**2\n+ .1 + 2.*x ", "1/10 2 15");
    assert_starts("a = 1 + x*b; b = a*a;", "1 1 2 5");
}

#[test]
fn named_series_can_be_used_and_called() {
    let named = [("f_1", Series::polynomial([1, 2]))];
    assert_eq!(parse_with("f_1*f_1(x^2)", &named).unwrap().terms::<i64>(4).unwrap(), [1, 2, 2, 4]);
    assert_eq!(
        parse_with("sqrt(x*f_1)", &named).unwrap().terms::<i64>(1).unwrap_err().part(),
        "sqrt(x*f_1)"
    );
    for name in ["x", "exp", "2f", ""] {
        assert!(parse_with("1", &[(name, 1.into())]).is_err(), "{name}");
    }
}

#[test]
fn a_syntax_error_has_its_column_and_says_what_to_write() {
    let cases = [
        ("", 1, "the text ends"),
        ("1 - 4x", 6, "4*x"),
        ("(1 + x)(1 - x)", 8, "4*x"),
        ("x(1 + x)", 2, "4*x"),
        ("sqrt(1 + x", 11, "`)`"),
        ("1 + x)", 6, "the end"),
        ("é + foo(x)", 1, "is not x"),
        ("e^x", 1, "exp(f)"),
        ("1.2.3", 1, "decimal"),
        ("x ≥ 1", 3, "no meaning"),
        ("sin x", 5, "`(`"),
        ("O(2*x)", 1, "O(x^5)"),
        ("y = x; y = 1", 8, "twice"),
        ("x = 1", 1, "its own"),
        ("y^2 = x", 1, "is not x"),
        ("y = x; 3", 8, "unknown"),
        ("1 + x = 2", 7, "one name"),
    ];
    for (text, column, advice) in cases {
        let error = parse(text).expect_err(text);
        assert!(
            matches!(error.kind(), ErrorKind::Syntax { problem, .. } if problem.contains(advice)),
            "{text}: {error}"
        );
        assert_eq!(error.column(), Some(column), "{text}");
    }
}

#[test]
fn text_is_refused_just_past_its_limits() {
    let nested = |depth| format!("{}x{}", "sin(".repeat(depth), ")".repeat(depth));
    assert_eq!(read(&nested(MAX_NESTING)).residues(2, PRIME).unwrap(), [0, 1]);
    for text in
        [nested(MAX_NESTING + 1), "-".repeat(100_000), "x^".repeat(100_000), "(".repeat(100_000)]
    {
        assert_eq!(parse(&text).unwrap_err().kind(), &ErrorKind::TooDeep);
    }
    let longest = format!("x{}", " ".repeat(MAX_TEXT_BYTES - 1));
    assert!(parse(&longest).is_ok());
    assert_eq!(parse(&(longest + " ")).unwrap_err().kind(), &ErrorKind::TextTooLong);
}

#[test]
fn a_printed_formula_reads_back_as_the_same_series() {
    let mut compared = 0;
    for seed in 0..300 {
        let series = read(&Form::draw(&mut Rng::with_seed(seed), 1 + seed as usize % 2, 0).text());
        let printed = front::formula(&series);
        if !printed.contains("...") {
            assert_eq!(read(&printed).residues(6, PRIME), series.residues(6, PRIME), "{printed}");
            compared += 1;
        }
    }
    assert!(compared > 200);
}

/// `POWSER_CASES` makes this a longer fuzz run.
#[test]
fn mutated_text_is_refused_or_expanded_but_never_panics() {
    const PIECES: [&str; 32] = [
        "(",
        ")",
        "+",
        "-",
        "*",
        "/",
        "^",
        "=",
        ";",
        ",",
        ".",
        " ",
        "x",
        "y0",
        "y1",
        "0",
        "1",
        "9",
        "e",
        "i",
        "é",
        "\0",
        "O(x^2)",
        "/x",
        "^-1",
        "sqrt",
        "y0(",
        "+O(1)",
        "-y0",
        "derivative",
        "*y0(0)",
        "*x^1e18",
    ];
    let (cases, mut expanded) =
        (std::env::var("POWSER_CASES").map_or(1500, |cases| cases.parse().unwrap()), 0);
    for seed in 0..cases {
        let rng = &mut Rng::with_seed(seed);
        let unknowns = rng.usize(..3);
        let equations: Vec<_> = (0..unknowns)
            .map(|k| format!("y{k} = x*{}", Form::draw(rng, 2, unknowns).text()))
            .collect();
        let original =
            if unknowns == 0 { Form::draw(rng, 2, 0).text() } else { equations.join("; ") };
        let mut text: Vec<char> = original.chars().collect();
        for _ in 0..rng.usize(1..3) {
            let start = rng.usize(..=text.len());
            let (end, piece) =
                (text.len().min(start + rng.usize(..3)), PIECES[rng.usize(..PIECES.len())]);
            text.splice(
                start..end,
                piece.chars().take(if rng.u8(..4) == 0 { 0 } else { usize::MAX }),
            );
        }
        let (len, text) = (text.len(), String::from_iter(text));
        eprintln!("{text}");
        match parse(&text).and_then(|series| series.residues(6, PRIME)) {
            Ok(terms) => expanded += usize::from(terms.len() == 6),
            Err(error) => assert!(
                error.column().is_none_or(|column| (1..=len + 1).contains(&column)),
                "{error}"
            ),
        }
    }
    assert!(expanded as u64 > cases / 30);
}
