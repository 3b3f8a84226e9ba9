use super::*;

pub fn file(descr: &str, fortran: bool, shape: &str, data: &[u8]) -> Vec<u8> {
    let order = if fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': {shape}, }}\n");
    with_header(1, &header, data)
}

pub fn with_header(version: u8, header: &str, data: &[u8]) -> Vec<u8> {
    let len = &(header.len() as u32).to_le_bytes()[..if version == 1 { 2 } else { 4 }];
    [&b"\x93NUMPY"[..], &[version, 0], len, header.as_bytes(), data].concat()
}

#[test]
fn any_byte_but_zero_is_true() {
    let flags = file("|b1", false, "(3,)", &[0, 2, 255]);
    assert_reads(&flags, "", &reals(&[0.0, 1.0, 1.0]));
    assert_reads(&flags, "mod=7", &Series::Residues(vec![0, 1, 1]));
}

#[test]
fn a_dtype_is_read_under_each_of_its_names() {
    let cases: [(&str, &[u8], f64); 7] = [
        ("=f8 |f8 f8 d =d float64 double float", &0.1f64.to_ne_bytes(), 0.1),
        ("<d", &0.1f64.to_le_bytes(), 0.1),
        (">f", &0.5f32.to_be_bytes(), 0.5),
        ("u1 B uint8 <u1", &[254], 254.0),
        ("b i1 int8", &[254], -2.0),
        ("? b1 bool", &[254], 1.0),
        ("i intc int32", &(-9i32).to_ne_bytes(), -9.0),
    ];
    for (names, bytes, value) in cases {
        for name in names.split(' ') {
            assert_reads(file(name, false, "(1,)", bytes), "", &reals(&[value]));
        }
    }
}

#[test]
fn a_bad_header_is_quoted_from_its_start() {
    for version in 1..=3 {
        assert_refused(with_header(version, "{'descr': ", &[]), "", &["damaged", "`{'descr':`"]);
    }
    let records = "{'descr': [('a', '<f8')], 'fortran_order': False, 'shape': (0,)}";
    assert_refused(with_header(1, records, &[]), "", &["records"]);
    assert_refused(with_header(1, &"(".repeat(60_000), &[]), "", &["damaged"]);
    assert_refused(with_header(4, "{}", &[]), "", &["version 4.0"]);
}

#[test]
fn a_shape_whose_size_overflows_is_no_empty_series() {
    for shape in
        ["(2, 0x8000000000000000)", "(0, 0x10000000000000000)", "(0o4, 0x4000000000000000)"]
    {
        for flags in ["", "column=1"] {
            assert_refused(file("<f8", false, shape, &[]), flags, &["limit"]);
        }
    }
}

#[test]
fn every_numeric_dtype_is_read_in_both_byte_orders() {
    let cases: [(&str, &[u8], f64); 13] = [
        ("b1", &[1], 1.0),
        ("i1", &(-2i8).to_le_bytes(), -2.0),
        ("i2", &(-300i16).to_le_bytes(), -300.0),
        ("i4", &(-70_000i32).to_le_bytes(), -70_000.0),
        ("i8", &(-1i64 << 40).to_le_bytes(), -(2f64.powi(40))),
        ("u1", &[200], 200.0),
        ("u2", &60_000u16.to_le_bytes(), 60_000.0),
        ("u4", &(1u32 << 31).to_le_bytes(), 2f64.powi(31)),
        ("u8", &(1u64 << 63).to_le_bytes(), 2f64.powi(63)),
        ("f2", &0xc100u16.to_le_bytes(), -2.5),
        ("f2", &1u16.to_le_bytes(), 2f64.powi(-24)),
        ("f4", &0.375f32.to_le_bytes(), 0.375),
        ("f8", &0.1f64.to_le_bytes(), 0.1),
    ];
    for (dtype, little, value) in cases {
        let big: Vec<u8> = little.iter().rev().copied().collect();
        for (order, bytes) in [('<', little), ('>', &big)] {
            assert_reads(
                file(&format!("{order}{dtype}"), false, "(1,)", bytes),
                "",
                &reals(&[value]),
            );
        }
    }
    let parts = [1.5f32, -2.0].map(f32::to_be_bytes).concat();
    assert_reads(file(">c8", false, "(1,)", &parts), "", &complexes(&[(1.5, -2.0)]));
}

#[test]
fn a_matrix_is_never_flattened() {
    for (fortran, data) in [(false, [1, 2, 3, 4, 5, 6]), (true, [1, 4, 2, 5, 3, 6])] {
        let matrix = file("|u1", fortran, "(2, 3)", &data);
        assert_refused(&matrix, "", &["3 columns", "--column"]);
        assert_reads(&matrix, "column=2", &reals(&[2.0, 5.0]));
        assert_reads(&matrix, "column=3,1", &complexes(&[(3.0, 1.0), (6.0, 4.0)]));
        for shape in ["(1, 2)", "(2, 1)"] {
            assert_reads(file("|u1", fortran, shape, &[7, 8]), "", &reals(&[7.0, 8.0]));
        }
    }
}

#[test]
fn a_truncated_or_lying_file_is_an_error() {
    let good = file("<f8", false, "(2,)", &[0; 16]);
    for len in 6..good.len() {
        assert_refused(&good[..len], "", &["truncated"]);
    }
    for (descr, shape, cause) in [
        ("<f8", "(1,)", "more data"),
        ("<f8", "(1000000000000000,)", "limit"),
        ("<f8", "(4294967296, 4294967296)", "limit"),
        ("<f8", "(-2,)", "damaged"),
        ("<f8", "((((2,),),),)", "damaged"),
        ("<f8", "(1, 1, 2)", "3 dimensions"),
        ("<U2", "(2,)", "dtype"),
        ("|O", "(2,)", "dtype"),
    ] {
        assert_refused(file(descr, false, shape, &[0; 16]), "", &[cause]);
    }
    assert_refused(b"\x93NUMPY\x02\x00\xff\xff\xff\xff", "", &["damaged"]);
    let with_nan = [1.0, f64::NAN].map(f64::to_le_bytes).concat();
    assert_refused(file("<f8", false, "(2,)", &with_nan), "", &["index 1", "not finite"]);
}

#[test]
fn residues_come_only_from_exact_integers() {
    let one = |descr, bytes: [u8; 8]| file(descr, false, "(1,)", &bytes);
    assert_reads(one("<u8", u64::MAX.to_le_bytes()), "mod=1000", &Series::Residues(vec![615]));
    assert_reads(one("<i8", i64::MIN.to_le_bytes()), "mod=1000", &Series::Residues(vec![192]));
    assert_reads(one("<f8", (-3f64).to_le_bytes()), "mod=1000", &Series::Residues(vec![997]));
    assert_refused(one("<f8", 0.5f64.to_le_bytes()), "mod=1000", &["not an integer"]);
    assert_refused(one("<f8", 1e17f64.to_le_bytes()), "mod=1000", &["rounded"]);
}
