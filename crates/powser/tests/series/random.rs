//! Random formulas and equations, in every kind, against schoolbook rationals.

use fastrand::Rng;
use num_traits::{ToPrimitive, Zero};
use powser::num_bigint::BigInt;
use powser::num_complex::Complex64;
use powser::num_rational::BigRational;
use powser::series::{ErrorKind, Series, front, x};

use crate::schoolbook::{self as book, Terms};
use crate::{assert_terms, ratio, read, residue};

/// A power series in x and some unknowns. Each form is defined whatever its operands are.
#[derive(Clone, Debug)]
pub enum Form {
    Polynomial(Vec<(i64, i64)>),
    Unknown(usize),
    Sum(Box<Form>, Box<Form>),
    Product(Box<Form>, Box<Form>),
    /// f / (c + x g).
    Quotient(Box<Form>, i64, Box<Form>),
    /// (c^q + x f)^(p/q), for c, p and q.
    Power(Box<Form>, [i64; 3]),
    /// The function of x f, or log(1 + x f).
    Function(&'static str, Box<Form>),
    /// f(x^k g).
    Composition(Box<Form>, usize, Box<Form>),
    /// f(x^k).
    Inflation(Box<Form>, usize),
    /// The reversion of x (c + x f).
    Reversion(i64, Box<Form>),
    /// x f'.
    Derivative(Box<Form>),
    Integral(Box<Form>),
    /// f x^k / ((g + x^k) - g): the divisor's first terms cancel.
    Detour(Box<Form>, usize, Box<Form>),
}

use Form::*;

impl Form {
    pub fn draw(rng: &mut Rng, depth: usize, unknowns: usize) -> Self {
        if depth == 0 {
            let term = |rng: &mut Rng| (rng.i64(-3..=3), [1, 1, 1, 2, 3, 10][rng.usize(..6)]);
            return match unknowns > 0 && rng.u8(..3) > 0 {
                true => Unknown(rng.usize(..unknowns)),
                false => Polynomial((0..rng.usize(1..4)).map(|_| term(rng)).collect()),
            };
        }
        let mut part = || {
            let depth = rng.usize(depth / 2..depth + 1).min(depth - 1);
            Box::new(Self::draw(rng, depth, unknowns))
        };
        let (f, g) = (part(), part());
        let unit = [1, -1, 2, 3][rng.usize(..4)];
        match rng.u8(..14) {
            0 | 1 => Sum(f, g),
            2 | 3 => Product(f, g),
            4 => Quotient(f, unit, g),
            5 => Power(f, [unit.abs(), rng.i64(-3..=4), rng.i64(1..=3)]),
            6 | 7 => Function(front::FUNCTIONS[rng.usize(1..front::FUNCTIONS.len())].name(), f),
            8 => Composition(f, rng.usize(1..3), g),
            9 => Inflation(f, rng.usize(2..4)),
            10 => Reversion(unit, f),
            11 => Derivative(f),
            12 => Integral(f),
            _ => Detour(f, rng.usize(1..4), Box::new(Self::draw(rng, depth - 1, 0))),
        }
    }

    pub fn text(&self) -> String {
        let text = Self::text;
        match self {
            Polynomial(terms) => {
                let term = |(k, &(p, q)): (usize, &(i64, i64))| match q {
                    10 => format!("{}*x**{k}", p as f64 / 10.0),
                    _ => format!("{p}/{q}*x^{k}"),
                };
                format!("({})", terms.iter().enumerate().map(term).collect::<Vec<_>>().join(" + "))
            }
            Unknown(index) => format!("y{index}"),
            Sum(f, g) => format!("({} + {})", text(f), text(g)),
            Product(f, g) => format!("({}*{})", text(f), text(g)),
            Quotient(f, c, g) => format!("({}/({c} + x*{}))", text(f), text(g)),
            Power(f, [c, p, q]) => format!("(({c}^{q} + x*{})^({p}/{q}))", text(f)),
            Function("log", f) => format!("log(1 + x*{})", text(f)),
            Function(name, f) => format!("{name}(x*{})", text(f)),
            Composition(f, k, g) => format!("compose({}, x^{k}*{})", text(f), text(g)),
            Inflation(f, k) => format!("compose({}, x^{k})", text(f)),
            Reversion(c, f) => format!("revert(x*({c} + x*{}))", text(f)),
            Derivative(f) => format!("(x*derivative({}))", text(f)),
            Integral(f) => format!("integral({})", text(f)),
            Detour(f, k, g) => format!("({}*x^{k}/({g} + x^{k} - {g}))", text(f), g = text(g)),
        }
    }

    fn terms(&self, unknowns: &[Terms], len: usize) -> Terms {
        let terms = |form: &Self| form.terms(unknowns, len);
        let after = |first: &[i64], f: Terms| {
            book::padded(first.iter().map(|&c| ratio(c, 1)).chain(f).collect(), len)
        };
        match self {
            Polynomial(terms) => {
                book::padded(terms.iter().map(|&(p, q)| ratio(p, q)).collect(), len)
            }
            Unknown(index) => book::padded(unknowns[*index].clone(), len),
            Sum(f, g) => book::add(&terms(f), &terms(g)),
            Product(f, g) => book::mul(&terms(f), &terms(g)),
            Quotient(f, c, g) => book::div(&terms(f), &after(&[*c], terms(g))),
            &Power(ref f, [c, p, q]) => {
                let rest = book::scale(&after(&[0], terms(f)), &ratio(c, 1).pow(-q as i32));
                book::scale(
                    &book::compose(&book::binomial(&ratio(p, q), len), &rest),
                    &ratio(c, 1).pow(p as i32),
                )
            }
            Function(name, f) => book::function(name, &after(&[0], terms(f))),
            Composition(f, k, g) => book::compose(&terms(f), &after(&vec![0; *k], terms(g))),
            Inflation(f, k) => book::compose(&terms(f), &after(&vec![0; *k], vec![ratio(1, 1)])),
            Reversion(c, f) => {
                book::padded(book::revert(&book::padded(after(&[0, *c], terms(f)), len)), len)
            }
            Derivative(f) => after(&[0], book::derivative(&terms(f))),
            Integral(f) => book::padded(book::integral(&terms(f)), len),
            Detour(f, ..) => terms(f),
        }
    }
}

/// How many cases each test draws. `POWSER_CASES` asks for another number.
fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("POWSER_CASES").map_or(usual, |cases| cases.parse().unwrap())
}

fn assert_every_kind(rng: &mut Rng, text: &str, expected: &[BigRational]) {
    eprintln!("{text}");
    let (start, series) = (rng.usize(..3).min(expected.len()), read(text));
    assert_terms(&series, start as i64, &expected[start..]);
    let n = expected.len();
    assert_integers(&series, expected);

    // A modulus with small factors may forbid a division on the way, but never gives other residues.
    let modulus = [2, 7, 12, 101, 1_000_000_007, u64::MAX][rng.usize(..6)];
    match series.residues(n, modulus) {
        Ok(found) => {
            let reduced: Option<Vec<_>> =
                expected.iter().map(|term| residue(term, modulus)).collect();
            assert_eq!(Some(found), reduced, "modulo {modulus}");
        }
        Err(error) => assert!(
            modulus != 1_000_000_007 && matches!(error.kind(), ErrorKind::Arithmetic(_)),
            "{error}"
        ),
    }

    let digits = series.expand(n).digits(40).unwrap().terms;
    let peak = expected.iter().map(|term| term.to_f64().unwrap().abs()).fold(1.0, f64::max);
    let turned = (Complex64::I * &series).terms::<Complex64>(n).unwrap();
    let plain = series.expand(n).with_proved(false).terms::<f64>().unwrap();
    assert_eq!((plain.report.proved, plain.report.error_estimate), (false, None));
    for (k, expected) in expected.iter().enumerate() {
        let value = BigRational::from(digits[k].mantissa().clone())
            * ratio(2, 1).pow(digits[k].binary_exponent() as i32);
        let (error, expected) = ((value - expected).to_f64().unwrap(), expected.to_f64().unwrap());
        assert!(error.abs() <= 1e-40 * expected.abs(), "digits of term {k}");
        assert!(
            (turned[k] - Complex64::I * expected).norm() <= 1e-15 * expected.abs(),
            "complex term {k}"
        );
        assert!((plain.terms[k] - expected).abs() <= 1e-6 * peak, "unproved term {k}");
    }
}

fn assert_integers(series: &Series, expected: &[BigRational]) {
    match (
        series.terms::<BigInt>(expected.len()),
        expected.iter().position(|term| !term.is_integer()),
    ) {
        (Ok(found), None) => assert!(found.iter().eq(expected.iter().map(BigRational::numer))),
        (Err(error), Some(first)) => assert!(
            matches!(error.kind(), ErrorKind::Arithmetic(powser::Error::NotIntegral { index, .. }) if *index == first),
            "{error}"
        ),
        (found, first) => panic!("{found:?}, where the first fraction is at {first:?}"),
    }
}

#[test]
fn formulas_agree_with_schoolbook_rationals() {
    for seed in cases(200) {
        let rng = &mut Rng::with_seed(seed);
        let (form, len) = (Form::draw(rng, 3, 0), rng.usize(2..12));
        assert_every_kind(rng, &form.text(), &form.terms(&[], len));
    }
}

#[test]
fn equations_agree_with_plain_iteration() {
    for seed in cases(120) {
        let rng = &mut Rng::with_seed(seed);
        let (count, len) = ([1, 1, 2, 3][rng.usize(..4)], rng.usize(2..10));
        let right_side = |_| {
            let form = Box::new(Form::draw(rng, 2, count));
            let delayed = if rng.bool() {
                Integral(form)
            } else {
                Product(Box::new(Polynomial(vec![(0, 1), (1, 1)])), form)
            };
            Sum(Box::new(Form::draw(rng, 0, 0)), Box::new(delayed))
        };
        let right_sides: Vec<_> = (0..count).map(right_side).collect();
        let mut solution = vec![Terms::new(); count];
        for known in 1..=len {
            solution = right_sides.iter().map(|form| form.terms(&solution, known.max(2))).collect();
        }
        let equations: Vec<_> = right_sides
            .iter()
            .enumerate()
            .map(|(k, form)| format!("y{k} = {}", form.text()))
            .collect();
        assert_every_kind(rng, &equations.join("; "), &solution[0]);
    }
}

#[test]
fn terms_that_follow_from_a_known_order_do_not_depend_on_the_rest() {
    for seed in cases(80) {
        let rng = &mut Rng::with_seed(seed);
        let (form, order) = (Form::draw(rng, 2, 1), rng.usize(1..6));
        let input: Vec<_> =
            (0..12).map(|k| rng.i64(-2..=2) * i64::from(k > 0 || seed % 2 == 0)).collect();
        let known = Series::polynomial(&input[..order]).with_order(order as i64);
        let series = powser::series::parse_with(&form.text(), &[("y0", known)]).unwrap();
        let expected = form.terms(&[input.iter().map(|&term| ratio(term, 1)).collect()], 12);
        let terms = series
            .terms::<BigRational>(12)
            .map_or_else(|error| error.terms().unwrap(), |terms| terms.len());
        assert!(terms >= order, "{series:?} has only {terms} of {order} terms");
        assert_terms(&series, 0, &expected[..terms]);
    }
}

#[test]
fn quotients_with_poles_start_where_the_leading_terms_say() {
    for seed in cases(100) {
        let rng = &mut Rng::with_seed(seed);
        let [f, g] = [(); 2].map(|()| Form::draw(rng, 2, 0));
        let [above, below] = [&f, &g].map(|form| form.terms(&[], 12));
        let (Some(i), Some(j)) = (
            above.iter().position(|term| !term.is_zero()),
            below.iter().position(|term| !term.is_zero()),
        ) else {
            continue;
        };
        let (quotient, start) = (read(&f.text()) / read(&g.text()) / x(), i as i64 - j as i64 - 1);
        assert_eq!(quotient.valuation(), Ok(Some(start)), "{quotient:?}");
        assert_terms(&quotient, start, &book::div(&above[i..].to_vec(), &below[j..].to_vec()));
    }
}
