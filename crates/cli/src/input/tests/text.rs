use super::*;

const VALUES: [f64; 4] = [1.0, -0.5, 0.25, 3.0];

#[test]
fn ordinary_layouts_read_like_a_clean_file() {
    for text in [
        "1\n-0.5\n0.25\n3",
        "\n\n 1 \r\n-.5\r0.25\r\r\n+3.\n \n\n",
        "1 -0.5 0.25   3\n",
        "1\t-0.5\t0.25\t3",
        "1,-0.5, 0.25,\t3,",
        "1; -0.5; 0.25; 3;\n;;;\n",
        "1,\n-0.5,\n0.25,\n3\n",
        "\t1\n\t-0.5\n\t0.25\n\t3\n",
        "\"1\",\"-0.5\",'0.25',“3”",
        "# made by hand\n1 # constant\n#2\n-1/2\n2.5D-1#third\n3e0\n",
        "1\n\u{2212}0.5\n\u{a0}1/4\n3\n\u{1a}",
        "Series of order 3\n-----\nvalue\n1\n-0.5\n0.25\n3\n",
        "Table 1\n\n1\n-0.5\n0.25\n3\n",
        "a0,a1,a2,a3\n1,-0.5,0.25,3\n",
        "```\n1\n-0.5\n0.25\n3\n```\n",
        "[1, -0.5, \"0.25\", 3]",
        "// exported 2020-10-14\n[\n  1,\n  -0.5,\n\n  0.25,\n  3,\n]\n",
        "[ 1.   -0.5\n  0.25  3.  ]",
        "array([ 1.  , -0.5 ,\n   0.25,  3.  ],\n  dtype=float32)",
        "f = [np.float64(1.0), np.float64(-0.5), np.float32(0.25), np.int64(3)]",
        "[[ 1.  ]\n [-0.5 ]\n [ 0.25]\n [ 3.  ]]",
        "[[1, -0.5, 0.25, 3]]",
    ] {
        assert_reads(text, "", &reals(&VALUES));
    }
}

#[test]
fn encodings_do_not_matter() {
    let text = "Größe\r\n1\r\n\u{2013}0.5\r\n0.25\r\n3\r\n";
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        assert_reads(&text, "", &reals(&VALUES));
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_reads(
                text.encode_utf16().flat_map(order).collect::<Vec<_>>(),
                "",
                &reals(&VALUES),
            );
        }
    }
    assert_reads(encoding_rs::WINDOWS_1252.encode(text).0, "", &reals(&VALUES));
    assert_refused(b"\xff\xfe\0\x001\0\0\0", "", &["not UTF-8 or UTF-16"]);
    assert_refused(b"PK\x03\x04", "", &["zip"]);
}

#[test]
fn numbered_tables_lose_their_index() {
    for text in [
        ",0\n0,1.0\n1,-0.5\n2,0.25\n3,3.0\n",
        "\"\",\"f\"\n0,1.0\n1,-0.5\n2,0.25\n3,3.0\n",
        "# A000000\n# b-file\n0 1\n1 -1/2\n\n2 1/4\n3 3\n",
        "sep=;\nk;coef;\n0;1;\n1;-0,5;\n2;0,25;\n3;3;\n;;\n",
        "Value\tN\n1\t0\n-0.5\t1\n0.25\t2\n3\t3\n",
        "k,f\n0,1\n1,\"-0,5\"\n2,\"0,25\"\n3,3\n",
    ] {
        assert_reads(text, "", &reals(&VALUES));
    }
    assert_reads(",0\n0,7\n", "", &reals(&[7.0]));
}

#[test]
fn other_tables_need_a_flag() {
    let b_file = "1 5\n2 6\n3 7\n";
    assert_refused(b_file, "", &["line 1", "--powers 1", "--column 2"]);
    assert_reads(b_file, "column=2", &reals(&[5.0, 6.0, 7.0]));
    assert_reads(b_file, "powers=1", &reals(&[0.0, 5.0, 6.0, 7.0]));

    let gap = "n,a\n0,5\n1,6\n3,7\n";
    assert_refused(gap, "", &["line 4", "--powers 1"]);
    assert_reads(gap, "powers=n", &reals(&[5.0, 6.0, 0.0, 7.0]));
    assert_refused("2 5\n1 6\n", "powers=1", &["line 2", "at least 3"]);
    assert_refused("0 5\n1e15 6\n", "powers=1", &["line 2", "limit"]);

    for table in ["1.5 2\n3 4\n", "f,g\n1.5,2\n3,4\n", "[[1.5, 2], [3, 4]]", "a 2\nb 4\n"] {
        assert_refused(table, "", &["line", "2 columns", "--column"]);
        assert_reads(table, "column=2", &reals(&[2.0, 4.0]));
        assert_refused(table, "column=3", &["no column 3"]);
    }
    assert_refused("0 1\n1 0\n", "", &["--column"]);
    assert_reads("Run 1,Note\n1,\n2,checked twice\n", "column=1 skip=1", &reals(&[1.0, 2.0]));
    assert_reads("f,G\n1,2\n3,4\n", "column=g", &reals(&[2.0, 4.0]));
    assert_refused("f,f\n1,2\n3,4\n", "column=f", &["several"]);
    assert_refused("k\n1\n2\n", "column=f", &["no column is named `f`"]);
}

#[test]
fn complex_values_are_read_in_every_spelling() {
    let expected = complexes(&[(1.0, 2.0), (0.25, -1e-3), (0.0, 1.0)]);
    for text in [
        " (1e+00+2e+00j)\n (2.5e-01+-1e-03j)\n (0+1j)\n",
        "1+2i\n0.25-1e-3i\ni",
        "(1+2j) (2.5e-1-0.001j) 1j",
        "1.0 + 2.0im\n0.25 - 0.001im\n0 + 1*I",
        "[1.  +2.j    0.25-0.001j 0.  +1.j   ]",
        "array([1.  +2.j   , 0.25-0.001j,\n 0.  +1.j   ])",
        "re,im\n1,2\n0.25,-0.001\n0,1\n",
        "# imag real\n2 1\n-0.001 0.25\n1 0\n",
        ",Real,Imag\n0,1,2\n1,0.25,-0.001\n2,0,1\n",
    ] {
        assert_reads(text, "", &expected);
    }
    assert_reads("[[2, 1], [-0.001, 0.25], [1, 0]]", "column=2,1", &expected);
    assert_reads("3\n1j", "", &complexes(&[(3.0, 0.0), (0.0, 1.0)]));
    for text in ["1 -2j", "[1 -2j]", "[1.5 -2.5j 3]"] {
        assert_refused(text, "", &["one value or two"]);
    }
}

#[test]
fn commas_are_decimal_marks_where_nothing_else_fits() {
    for text in ["1\n-0,5\n0,25\n3", "1;-0,5;0,25;3", "1,0 -0,5 0,25 3", "1\t-0,5\t0,25\t3"] {
        assert_reads(text, "", &reals(&VALUES));
    }
    assert_reads("1\n0,5\n0,25\n", "", &reals(&[1.0, 0.5, 0.25]));
    assert_reads("1,05\n2,5\n", "", &reals(&[1.05, 2.5]));
    assert_reads("1,234;0,5", "", &reals(&[1.234, 0.5]));
    assert_reads("1,2,3", "", &reals(&[1.0, 2.0, 3.0]));
    assert_reads("1,-4", "", &reals(&[1.0, -4.0]));
}

#[test]
fn other_commas_need_a_flag() {
    let cases: [(&str, &[f64], &str, &[f64]); 6] = [
        ("1,5", &[1.5], "decimal=point", &[1.0, 5.0]),
        ("1,234", &[1.234], "decimal=point", &[1.0, 234.0]),
        ("0,5\n1,5\n2,25\n", &[0.5, 1.5, 2.25], "decimal=point", &[5.0, 5.0, 25.0]),
        ("f\n7,5\n1,25\n", &[7.5, 1.25], "column=2", &[5.0, 25.0]),
        ("1,5, 2,5", &[1.5, 2.5], "decimal=point", &[1.0, 5.0, 2.0, 5.0]),
        ("0,1\n1,5\n2\n3,7\n", &[0.1, 1.5, 2.0, 3.7], "decimal=comma", &[0.1, 1.5, 2.0, 3.7]),
    ];
    for (text, decimals, flags, others) in cases {
        assert_refused(text, "", &["line", "--decimal comma"]);
        assert_reads(text, "decimal=comma", &reals(decimals));
        assert_reads(text, flags, &reals(others));
    }
    for text in
        ["1;1,234", "1\n2,500\n7,250\n", "\"1,234\"\n2", "1\n2\n3,4\n5", "1,2\n3", "1,234.5"]
    {
        assert_refused(text, "", &["line", "--decimal comma"]);
    }
    for text in ["1;1,234.5", "1;1.234,5", "1;1\u{a0}234,5", "1.5;2,5", "2,5;1.234", "1,234\n5"] {
        assert_refused(text, "", &["line 1", "thousands"]);
    }
    assert_refused("1\n".repeat(2000) + "2,5\n", "", &["line 2001", "--decimal comma"]);
}

#[test]
fn a_bad_first_value_is_never_taken_for_a_title() {
    for first in [
        "l",
        "O.5",
        "1..5",
        "1.5x",
        "x1.5",
        "--1",
        "$5",
        "(5)",
        "nan",
        "-inf",
        "NA",
        "null",
        "#N/A",
        "#DIV/0!",
        "1.#INF",
        "pi",
        "sqrt(2)",
        "１",
        "-",
        "\"\"",
        "approx 1.5",
        "1e999",
        "1/0",
    ] {
        assert_refused(format!("{first}\n2\n3\n"), "", &["line 1"]);
        assert_refused(format!("value\n{first}\n3\n"), "column=1", &["line"]);
        assert_refused(format!("1\n{first}\n3\n"), "", &["line 2"]);
    }
}

#[test]
fn a_heading_that_may_be_data_is_not_guessed_at() {
    for text in ["Run 2\n1.0\n2.5\n", "2024 results\n1.0\n2.5\n", "0\n1.0\n2.5\n"] {
        assert_refused(text, "", &[if text.starts_with('0') { "header=False" } else { "put #" }]);
        assert_reads(text, "skip=1", &reals(&[1.0, 2.5]));
    }
    assert_reads("0\n1.0\n2.5\n", "skip=0", &reals(&[0.0, 1.0, 2.5]));
    assert_refused("first of all,1\n2nd,2\n", "column=2", &["put #"]);
    assert_refused("k,f\n-,-\n0,1\n", "", &["line 2", "--skip 2"]);
    assert_refused("0,1\n1.5,2.5\n", "column=2", &["header=False"]);
}

#[test]
fn a_lone_imaginary_unit_at_the_top_needs_skip() {
    for name in ["i", "j", "J", "\"i\"", "im"] {
        let text = format!("{name}\n2\n");
        assert_refused(&text, "", &["line 1", "--skip 1", "--skip 0"]);
        assert_reads(&text, "skip=1", &reals(&[2.0]));
        assert_reads(&text, "skip=0", &complexes(&[(0.0, 1.0), (2.0, 0.0)]));
    }
    assert_reads("1j\nj\n", "", &complexes(&[(0.0, 1.0); 2]));
}

#[test]
fn a_cell_too_narrow_for_its_number_is_no_comment() {
    for text in ["1\n########\n3\n", "1\n# a\n##\n# b\n3\n", "[1,\n####,\n3]"] {
        assert_refused(text, "", &["only `#`s"]);
    }
    assert_refused("1\n".repeat(2000) + "####\n3\n", "", &["line 2001", "only `#`s"]);
    for text in ["1,####,3", "1\t2\t####", "####;2;3", "1 #### 3"] {
        assert_refused(text, "", &["line 1", "####"]);
    }
    assert_reads("####\n### 2 terms\n####\n1 ### first\n3\n####\n", "", &reals(&[1.0, 3.0]));
}

#[test]
fn missing_and_extra_values_are_errors() {
    for (text, mentions) in [
        ("1\n\n2\n", &["line 3", "blank line 2"][..]),
        ("1\r\r2\r", &["line 3", "blank line 2"]),
        ("1,,2", &["line 1", "value 2", "empty"]),
        (",1,2", &["value 1", "empty"]),
        ("1\t\t2", &["empty"]),
        ("[1,\n,2]", &["line 2", "empty"]),
        ("k,f\n0,1\n1,\n2,3\n", &["line 3", "empty"]),
        ("k,f\n0,\n1,\n", &["line 2", "empty"]),
        ("k\tf\n0\t\n1\t\n", &["line 2", "empty"]),
        ("1 2 3\n4 5\n", &["line 1", "line 2 has 2"]),
        ("1\n2 3\n", &["line 2", "2 cell"]),
        ("1\n2\ntotal\n", &["line 3", "`total`"]),
        ("[0 1 ... 8 9]", &["left out"]),
        ("1, 2, 3, …", &["left out"]),
        ("[1, 2", &["closing"]),
        ("[1, 2] 3", &["follows the end"]),
        ("[1]\n[2]", &["line 2", "follows the end"]),
        ("[1, [2]]", &["nested"]),
        ("[[1], [2, 3]]", &["follows one of 1"]),
        ("{\"f\": [1, 2]}", &["line 1", "JSON object"]),
        (" \n# nothing\n", &["empty"]),
        ("k,f\n", &["no numbers"]),
    ] {
        assert_refused(text, "", mentions);
    }
    assert_reads("[]", "", &reals(&[]));
}

#[test]
fn a_fraction_may_have_parts_past_the_range_of_floats() {
    let zeros = "0".repeat(400);
    let Series::Real(values) = read(format!("-3{zeros}/40{zeros}").as_bytes(), "").unwrap() else {
        panic!("a fraction is real");
    };
    approx::assert_abs_diff_eq!(values[0], -0.075, epsilon = 1e-16);
}

#[test]
fn residues_never_pass_through_a_float() {
    let modulus = (1u64 << 61) - 1;
    let flags = format!("mod={modulus}");
    // 2^200 is 2^(200 - 3 * 61), and 3 (2 P + 1) / 3 is 1.
    let text = "9007199254740993 -1 1606938044258990275541962092341162602522202993782792835301376 \
                1/3 12.0 1.5e3 1e18";
    let expected =
        [(1 << 53) + 1, modulus - 1, 1 << 17, (2 * modulus + 1) / 3, 12, 1500, 10u64.pow(18)];
    assert_reads(text, &flags, &Series::Residues(expected.to_vec()));
    assert_reads("1,12", "mod=7", &Series::Residues(vec![1, 5]));
    for (text, cause) in [
        ("1.5", "not an integer"),
        ("5e-2", "not an integer"),
        ("1+2j", "not an integer"),
        ("1/14", "no inverse"),
        ("1.23457E+11", "rounded"),
        ("nan", "not finite"),
    ] {
        assert_refused(text, "mod=7", &["line 1", cause]);
    }
}

#[test]
fn an_exact_integer_with_three_zeros_after_its_point_is_in_doubt() {
    let integers = |values: [i32; 2]| Series::Integers(values.map(Into::into).to_vec());
    assert_refused("25\n3.000\n", "exact=", &["line 2", "thousands", "--decimal point"]);
    assert_reads("25\n3.000\n", "exact= decimal=point", &integers([25, 3]));
    assert_reads("25.0\n3000.000\n", "exact=", &integers([25, 3000]));
}
