use proptest::collection::vec;
use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;
use crate::output::format::{Printable, write_npy, write_text};

fn finite() -> impl Strategy<Value = f64> {
    prop_oneof![POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, (-9..9).prop_map(f64::from)]
}

/// Compares through `Debug`, which tells -0 from 0.
fn assert_round_trip<C: Printable + Clone>(values: &[C], flags: &str, wrap: fn(Vec<C>) -> Series) {
    let (mut text, mut npy) = (Vec::new(), Vec::new());
    write_text(&[values], &mut text).unwrap();
    write_npy(values, &mut npy).unwrap();
    for bytes in [text, npy] {
        assert_eq!(
            format!("{:?}", read(&bytes, flags).unwrap()),
            format!("{:?}", wrap(values.to_vec()))
        );
    }
}

fn flags() -> impl Strategy<Value = &'static str> {
    select(
        &[
            "",
            "",
            "mod=6",
            "rows=",
            "exact=",
            "rational=",
            "column=2",
            "column=2,1",
            "column=1,1",
            "column=k",
            "powers=1 mod=7",
            "decimal=comma",
        ][..],
    )
}

const PIECES: &[&str] = &[
    "0", "1", "2", "234", ".", ",", ",", ";", " ", " ", "\t", "\n", "\n", "\r", "-", "+", "−",
    "e-", "j", "/", "#", "\"", "'", "(", ")", "[", "[", "]", "=", "k", "re", "im", "nan", "é",
    "\u{a0}", "\u{feff}", "{", "}", "x", "^", "*", "I", "O(", "c(", ":", "%", "`", " E", "\\",
    "[1] ", "Mod(", "...", "'", "1e3 *", "Column ",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back_exactly(
        pairs in vec((finite(), finite()), 1..5),
        residues in vec(0..i64::MAX as u64, 1..5),
    ) {
        let complex: Vec<_> = pairs.iter().map(|&(re, im)| Complex64::new(re, im)).collect();
        let real: Vec<_> = pairs.iter().map(|pair| pair.0).collect();
        assert_round_trip(&real, "", Series::Real);
        assert_round_trip(&complex, "", Series::Complex);
        assert_round_trip(&residues, &format!("mod={}", i64::MAX), Series::Residues);
    }

    #[test]
    fn a_header_reads_the_same_however_python_spells_it(
        gaps in vec(select(&["", "", " ", "\t ", "\n", " # (,\n"][..]), 24),
        quote in select(&[("'", "'"), ("\"", "\""), ("u'", "'"), ("r'", "'")][..]),
        order in Just([0, 1, 2]).prop_shuffle(),
        (len, radix, version) in (0..40usize, 0..6usize, 1..=3u8),
        last_comma in select(&["", ","][..]),
    ) {
        let text = |text| format!("{}{text}{}", quote.0, quote.1);
        let side = [
            format!("{len}"), format!("{len}L"), format!("+{len}"),
            format!("{len:#x}"), format!("{len:#o}"), format!("{len:#b}"),
        ];
        let entries = [
            format!("{} : {}", text("descr"), text("|u1")),
            format!("{} : False", text("fortran_order")),
            format!("{} : ( {} , )", text("shape"), side[radix]),
        ];
        let spaced = format!(" {{ {} {last_comma} }}", order.map(|at| &entries[at][..]).join(" , "));
        let header: String = spaced.split(' ').zip(gaps).flat_map(|(a, b)| [a, b]).collect();
        let data: Vec<u8> = (0..len as u8).collect();
        let expected = Series::Real(data.iter().map(|&byte| byte.into()).collect());
        assert_reads(npy::with_header(version, &header, &data), "", &expected);
    }

    #[test]
    fn any_bytes_give_finite_values_or_one_line(
        noise in vec(any::<u8>(), 0..40),
        pieces in vec(select(PIECES), 0..16),
        (place, byte) in any::<(Index, u8)>(),
        flags in flags(),
    ) {
        let mut damaged = npy::file("<i2", true, "(2, 2)", &[1; 8]);
        *place.get_mut(&mut damaged) = byte;
        let text = pieces.concat();
        for bytes in [noise, damaged, format!("[{text}]").into_bytes(), format!("{{{text}}}").into_bytes(), format!("x^2 + {text}").into_bytes(), text.into_bytes()] {
            match read(&bytes, flags) {
                Ok(Series::Real(values)) => prop_assert!(values.iter().all(|x| x.is_finite())),
                Ok(Series::Complex(values)) => prop_assert!(values.iter().all(|z| z.is_finite())),
                Ok(Series::Residues(values)) => prop_assert!(values.iter().all(|&k| k < 7)),
                Ok(Series::Integers(_)) => prop_assert_eq!(flags, "exact="),
                Ok(Series::Numbers { .. }) => prop_assert_eq!(flags, "rational="),
                Err(failure) => prop_assert_eq!(failure.to_string().lines().count(), 1),
            }
        }
    }
}
