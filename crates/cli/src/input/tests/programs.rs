//! What Octave, MATLAB, R, PARI, Mathematica and the OEIS print and save.

use super::*;

const VALUES: [f64; 4] = [1.0, -0.5, 0.0, 2.5e-7];
const COMPLEX: [(f64, f64); 3] = [(1.0, 2.0), (0.5, -0.75), (0.0, 1.0)];

fn octave(kind: &str, rest: &str) -> String {
    format!("# Created by Octave 8.4.0, Mon Jan 01 <a@b>\n# name: h\n# type: {kind}\n{rest}\n\n\n")
}

/// No refusal of these forms may advise dropping a line.
#[track_caller]
fn assert_stops(text: &str, flags: &str, cause: &str) {
    assert_refused(text, flags, &[cause]);
    let message = read(text.as_bytes(), flags).unwrap_err().to_string();
    assert!(!message.contains("--skip"), "{text:?} gave: {message}");
}

#[test]
fn every_program_has_its_ways_to_write_one_series() {
    let saved = [
        octave("matrix", "# rows: 1\n# columns: 4\n 1 -0.5 0 2.4999999999999999e-07"),
        octave("global float matrix", "# rows: 4\n# columns: 1\n 1\n -0.5\n 0\n 2.5e-07"),
        octave("sparse matrix", "# nnz: 3\n# rows: 1\n# columns: 4\n1 1 1\n1 2 -0.5\n1 4 2.5e-07"),
    ];
    let printed = [
        "% Filter Length : 4\n%\n\nNumerator:\n1\n-0.5\n% the tail\n0\n2.5e-7\n",
        ">> h = f(1:4)\n\nh =\n\n    1.0000   -0.5000         0    2.5e-07\n\n>> \n",
        "h =\n\n Columns 1 and 2:\n\n   1.0000e+00  -5.0000e-01\n\n Columns 3 and 4:\n\n  0  2.5000e-07\n",
        ">> h\nh =\n  1.0e-03 *\n  Columns 1 through 3\n  1000.0 -500.0 0\n  Column 4\n  0.00025\n>>",
        "h =\n\nCommon scale factor is 1.0000e-03\n\n  1000\n  -500\n  0\n  0.00025\n",
        "h =\n\n  1×4 single row vector\n\n  1 -0.5 0 2.5e-07\n",
        "h = [1; -0.5\n 0; 2.5e-7];",
        "h = [1 -0.5 ...\n     0 2.5e-7]';",
        "> h / 2\n[1]  1.0e+00 -5.0e-01  0.0e+00\n[4]  2.5e-07\n> \n",
        "Big Rational ('bigq') object of length 4:\n[1] 1 -1/2 0 1/4000000\n",
        "     [,1] [,2] [,3]\n[1,]    1 -0.5    0\n        [,4]\n[1,] 2.5e-07\n",
        "h <-\nc(1L, -0.5, 0, \n2.5e-07)\n",
        "\"\",\"x\"\n\"1\",1\n\"2\",-0.5\n\"3\",0\n\"4\",2.5e-07\n",
        "\"\";\"x\"\n\"1\";1\n\"2\";-0,5\n\"3\";0\n\"4\";2,5e-07\n",
        "\"x\"\n\"1\" 1\n\"2\" -0.5\n\"3\" 0\n\"4\" 2.5e-07\n",
        "[1.0000000000, -1/2, 0.E-38,\n2.5000000000 E-7]\n",
        "? Col(f, 4)\ntime = 1 ms.\n%12 = [1, -1/2, 0, 2.50 E-7]~\n? ",
        "\\\\ 4 terms\n1.0\n-0.5\n0.E-38\n2.5000 E-7\n",
        "List([1, -1/2, 0, 1/4000000])",
        "(* Created with Mathematica 13 *)\n{1, -(1/2), 0., \n 2.5*^-7}\n",
        "In[2]:= N[f, 20]\n\nOut[2]//InputForm= {1.`20., -0.5`, 0``19.5, 2.50\\\n 00`20.*^-7}",
        "{1, -1/\n  2, 0, 2.5*10^-7}",
        "1\n-1/2\n0\n2.5*^-7\n",
        "1, -1/2, 0,\n2.5e-7\n",
        "1 - 1/2*x + 2.5000 E-7*x^3 + O(x^4)",
        "%3 = 1/4000000*q^3 - 1/2*q + 1",
        "Out[1]= 1 - x/2 + \n  2.5*^-7 x^3 + O[x]^4",
        "1 - z/2\n + z**3/4000000 + O(z**4)",
        "ans =\n\n(25*x^3)/100000000 \u{2212} x/2 + 1\n",
        "SeriesData[x, 0, {1, -1/2, 0,\n 1/4000000}, 0, 4, 1]",
    ];
    for text in saved.iter().map(String::as_str).chain(printed) {
        assert_reads(text, "", &reals(&VALUES));
        assert_reads(text.replace('\n', "\r\n"), "", &reals(&VALUES));
        let Ok(Series::Numbers { values, .. }) = read(text.as_bytes(), "rational=") else {
            panic!("{text:?} is not read exactly");
        };
        assert!(values.iter().map(|value| value.re.to_f64().unwrap()).eq(VALUES), "{text:?}");
    }
}

#[test]
fn every_program_has_its_complex_numbers() {
    for text in [
        &octave("complex matrix", "# rows: 1\n# columns: 3\n (1,2) (0.5,-0.75) (0,1)"),
        "1.0e-02 *\n\n Columns 1 through 2\n 100.0 + 200.0i  50.0 -75.0i\n Column 3\n 0 + 100i",
        "[1] 1.0+ 2.00i 0.5- 0.75i\n[3] 0.0+ 1.00i",
        "c(1+2i, 0.5-0.75i, 0+1i)",
        "[1 + 2*I, 1/2 - 3/4*I, I]",
        "[1.0 + 2.0*I, 5.0 E-1 - 7.5 E-1*I, 0.E-38 + 1.0*I]",
        "{1 + 2 I, 1/2 - (3*I)/4, 0. + 1. I}",
        "(2*I + 1)\n1/2 - (3*I)/4\nI/1\n",
        "(1 + 2*I) + (1/2 - 3/4*I)*x + I*x^2 + O(x^3)",
        "1 + 2 I + ((2 - 3 I) x)/4 + I x^2",
    ] {
        assert_reads(text, "", &complexes(&COMPLEX));
        assert!(read(text.as_bytes(), "rational=").unwrap().is_complex());
    }
    assert_reads("I/2\n3\n", "", &complexes(&[(0.0, 0.5), (3.0, 0.0)]));
    assert_reads(octave("complex scalar", "(1,2)"), "", &complexes(&COMPLEX[..1]));
}

#[test]
fn integers_and_ranges_come_out_whole() {
    let range = |words| octave("double_range", &format!("# base, limit, increment\n{words}"));
    for text in [
        &range("1 5 1"),
        &range("1 5.5 1"),
        &octave("int32 matrix", "# ndims: 2\n 1 5\n  1\n  2\n  3\n  4\n  5"),
        "1:5",
        "c(1:3, 4L, 5)",
        "Vecsmall([1, 2, 3, 4, 5])",
        ",1,2,3,4,5,",
        "A000027 ,1,2,3,4,5,\n",
        "1, 2, 3, 4, 5 (list; graph; refs; listen)",
        "Search: id:a000027\n%I A000027 M0472\n%S A000027 1,2,\n%T A000027 3,4,5\n%O A000027 0,2\n",
    ] {
        assert_reads(text, "exact=", &Series::Integers((1..=5).map(Into::into).collect()));
    }
    assert_reads(
        range("0 0.29999999999999999 0.10000000000000001"),
        "",
        &reals(&[0.0, 0.1, 0.2, 0.3]),
    );
    assert_reads(range("3 0 -2"), "", &reals(&[3.0, 1.0]));
    assert_reads(range("7 2 0"), "", &reals(&[7.0, 7.0]));
    assert_reads(range("1 0 1"), "", &reals(&[]));
    for text in ["h = 5", "%1 = 5", "[1] 5", "{5}", &octave("scalar", "5")] {
        assert_reads(text, "", &reals(&[5.0]));
    }
}

#[test]
fn a_residue_needs_its_modulus() {
    for text in ["[Mod(1, 5), Mod(3, 10)]", "Mod(1, 5)\n3", "Mod(1, 5) + Mod(3, 5)*x + O(x^2)"] {
        assert_reads(text, "mod=5", &Series::Residues(vec![1, 3]));
        assert_stops(text, "mod=7", "another modulus");
        assert_stops(text, "", "--mod");
    }
}

#[test]
fn an_offset_is_in_doubt_as_in_a_b_file() {
    let entry = "%S A000001 5,6\n%O A000001 2,1\n";
    assert_stops(entry, "", "offset is 2");
    assert_reads(entry, "powers=1", &reals(&[0.0, 0.0, 5.0, 6.0]));
    assert_reads(entry, "column=2", &reals(&[5.0, 6.0]));
}

#[test]
fn a_printed_order_is_the_length() {
    for text in ["x + O(x^4)", "x + O[x]^4", "SeriesData[x, 0, {1}, 1, 4, 1]"] {
        let rows = read_rows(text.as_bytes(), "").unwrap();
        assert_eq!((rows.values, rows.order), (reals(&[0.0, 1.0, 0.0, 0.0]), Some(4)));
    }
}

#[test]
fn a_formula_above_values_is_their_title() {
    for title in ["x^2 + x", "c(n)", "f(x) = 1/(1-x)", "Column 2"] {
        for values in ["-1\n-2", "[-1, -2]", "f = [-1, -2]", "\"-1\" \"-2\""] {
            assert_reads(format!("{title}\n\n{values}\n"), "", &reals(&[-1.0, -2.0]));
        }
    }
}

#[test]
fn a_matrix_is_never_flattened() {
    for text in [
        &octave("int8 matrix", "# ndims: 2\n 2 2\n 1\n 3\n 2\n 4"),
        &octave("matrix", "# rows: 2\n# columns: 2\n 1 2\n 3 4"),
        "Column 1\n 1\n 3\nColumn 2\n 2\n 4\n",
        "     [,1] [,2]\n[1,]    1    2\n[2,]    3    4\n",
        "[1, 2; 3, 4]",
        "{{1, 2},\n {3, 4}}",
    ] {
        assert_stops(text, "", "2 columns");
        assert_reads(text, "column=2", &reals(&[2.0, 4.0]));
        let rows = read_rows(text.as_bytes(), "rows=").unwrap();
        assert!(rows.iter::<f64>().eq([[1.0, 2.0], [3.0, 4.0]]), "{text:?}");
    }
}

#[test]
fn what_is_damaged_or_no_series_is_refused() {
    let cut = format!("[{}12\n34, 5]", "1, ".repeat(26));
    for (text, cause) in [
        (&*(octave("scalar", "1") + "# name: g\n# type: scalar\n2\n"), "second variable"),
        (&octave("matrix", "# rows: 3\n# columns: 1\n 1\n 2"), "promises 3"),
        (&octave("string", "# elements: 1\n# length: 3\n123"), "no series"),
        (&octave("diagonal matrix", "# rows: 2\n# columns: 2\n1\n2"), "no series"),
        (&octave("matrix", "# ndims: 3\n 1 1 2\n 1\n 2"), "3 dimensions"),
        (&octave("range", "1 1e15 1"), "limit"),
        ("MATLAB 5.0 MAT-file, Platform: posix\0\u{1}IM", "MATLAB"),
        ("A\n2\n263169\n131840\n14\n2\n1\n2\n", "saveRDS"),
        ("Columns 1 through 2\n 1 2\nColumns 5 through 6\n 5 6\n", "lost"),
        ("Columns 3 through 4\n 3 4\n", "lost"),
        ("1.0e+03 *\n 1 2\ng =\n 3 4\n", "second result"),
        ("1.0e+03 *\n", "ends"),
        ("f = [0 1 2 ...\n 7 8 9]", "left out"),
        ("[1+2i 3]'", "conjugate"),
        ("1 2 3 4 5\n6 7\n", "length"),
        ("1\n2 3\n", "length"),
        ("[1] 1 2\n[4] 4\n", "lost"),
        ("[3] 3 4\n", "lost"),
        ("[1] 1 NA\n", "`NA`"),
        ("[1] 1 2\n [ reached getOption(\"max.print\") -- omitted 5 entries ]", "left"),
        ("[1] 1\n> g\n[2] 2\n", "second result"),
        ("n,count\n0,1\n1,\"1,252\"\n", "1,252"),
        (&cut, "cut it in two"),
        ("{1, 23\n45}", "value 2"),
        ("{1, 2", "truncated"),
        ("{1, <<5>>, 2}", "value 2"),
        ("Sqrt[2]/2\n1\n", "Sqrt"),
        ("%S A000001 1,2\n%S A000002 3\n", "second sequence"),
        ("x^-1 + 1 + O(x)", "power -1"),
        ("1 + x^(1/2)", "not a sum"),
        ("1 + x + y^2", "not a sum"),
        ("1/(1 - x)", "expand"),
        ("1 + x\nx^2 + 1", "not a sum"),
        ("1 + (x - 1) + (x - 1)^2", "not a sum"),
        ("1 + x^1\n2*x^3", "not a sum"),
        ("1 + x + x", "several"),
        ("1 + x^5 + O(x^3)", "within"),
        ("          2\n1 + x + x\n", "line"),
        ("SeriesData[x, 1, {1, 2}, 0, 2, 1]", "about 0"),
    ] {
        assert_stops(text, "", cause);
    }
    assert_stops("1.0e+05 *\n 1.2346\n", "exact=", "lost digits");
    assert_stops("n,count\n0,1\n1,\"1,252\"\n", "exact=", "`1,252`");
}
