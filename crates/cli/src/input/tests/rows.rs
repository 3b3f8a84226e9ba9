use super::*;

#[track_caller]
fn assert_rows(bytes: impl AsRef<[u8]>, flags: &str, expected: &[&[f64]]) {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let rows = read_rows(bytes.as_ref(), &format!("rows= {flags}")).expect(&shown);
    assert_eq!(rows.iter::<f64>().collect::<Vec<_>>(), expected, "{shown:?}");
}

#[test]
fn rows_may_differ_in_length() {
    for text in [
        "1 0.5\n2\n7 4 5\n",
        "1,0.5\n2\n7,4,5",
        "1,0.5,\r\n2,,\r\n7,4,5\r\n,,\r\n",
        "a;b;c\n1;0,5;\n2;;\n7;4;5\n",
        "# factors\n1\t1/2\n2\n7\t4\t5\n\n",
        ",0,1,2\n0,1,0.5,\n1,2,,\n2,7,4,5\n",
        "[[1, 0.5], [2],\n [7, 4, 5]]",
        "[1, 0.5]\n[2]\n[7, 4, 5]\n",
    ] {
        assert_rows(text, "", &[&[1.0, 0.5], &[2.0], &[7.0, 4.0, 5.0]]);
    }
    assert_rows("[]", "", &[]);
    assert_rows("[[], [1]]", "", &[&[], &[1.0]]);
    assert_rows("[1, 2]", "", &[&[1.0, 2.0]]);
}

#[test]
fn a_bare_first_column_that_counts_is_data() {
    let expected: &[&[f64]] = &[&[1.0, 5.0], &[2.0, 5.0], &[3.0, 5.0]];
    assert_rows("1,5\n2,5\n3,5\n", "", expected);
    assert_rows("k 1\n1 5\n2 5\n3 5\n", "skip=1", expected);
}

#[test]
fn doubtful_rows_are_refused() {
    for (text, cause) in [
        ("id,q,p\n1,0.5,0.5\n2,0.9,0.1\n", "number the rows"),
        (",q,p\n0,0.5,0.5\n7,0.9,0.1\n", "number the rows"),
        ("\"q\" \"p\"\n\"1\" 0.5 0.5\n\"2\" 0.9 0.1\n", "number the rows"),
        ("0,1\n0.5,0.5\n0.9,0.1\n", "pandas"),
        (",0,1\n0,1,2\n1,,\n", "empty cell"),
        ("1,,2\n3,4,5\n", "empty cell"),
        ("1\n2\n\n3\n4\n", "blank line 3"),
        ("0,5 0,5\n0,9 0,1\n", "--decimal"),
        ("1,000\n2,500\n", "--decimal"),
        ("[[1, 2], 3]", "outside"),
    ] {
        assert_refused(text, "rows=", &[cause]);
    }
    assert_rows("0,5 0,5\n1 0,1\n", "decimal=comma", &[&[0.5, 0.5], &[1.0, 0.1]]);
}

#[test]
fn a_matrix_gives_its_rows_in_either_order() {
    for (fortran, data) in [(false, [1, 2, 3, 4, 5, 6]), (true, [1, 4, 2, 5, 3, 6])] {
        let matrix = npy::file("|u1", fortran, "(2, 3)", &data);
        assert_rows(&matrix, "", &[&[1.0, 2.0, 3.0], &[4.0, 5.0, 6.0]]);
        assert_refused(&matrix[..matrix.len() - 1], "rows=", &["truncated"]);
        assert_refused([&matrix[..], &[0]].concat(), "rows=", &["more data"]);
    }
    assert_rows(npy::file("|u1", false, "(2, 1)", &[7, 8]), "", &[&[7.0], &[8.0]]);
    assert_rows(npy::file("|u1", false, "(2,)", &[7, 8]), "", &[&[7.0, 8.0]]);
    assert_rows(npy::file("|u1", false, "(0, 2)", &[]), "", &[]);
    assert_rows(npy::file("|u1", false, "(1000000000000, 0)", &[]), "", &[&[]]);
}
