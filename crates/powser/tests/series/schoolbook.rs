//! Power series of rationals by their defining sums, cut at a fixed length.

use num_traits::{One, Signed, ToPrimitive, Zero};
use powser::Report;
use powser::num_rational::BigRational;
use powser::series::Series;

use crate::ratio;

pub type Terms = Vec<BigRational>;

pub fn padded(mut terms: Terms, len: usize) -> Terms {
    terms.resize(len, BigRational::zero());
    terms
}

pub fn scale(f: &Terms, factor: &BigRational) -> Terms {
    f.iter().map(|term| term * factor).collect()
}

pub fn add(f: &Terms, g: &Terms) -> Terms {
    f.iter().zip(g).map(|(a, b)| a + b).collect()
}

pub fn mul(f: &Terms, g: &Terms) -> Terms {
    let term = |k: usize| {
        (0..=k).filter(|&j| !f[j].is_zero() && !g[k - j].is_zero()).map(|j| &f[j] * &g[k - j]).sum()
    };
    (0..f.len().min(g.len())).map(term).collect()
}

/// f / g, where g has a constant term.
pub fn div(f: &Terms, g: &Terms) -> Terms {
    let mut quotient = Terms::new();
    for k in 0..f.len().min(g.len()) {
        let known: BigRational = (1..=k).map(|j| &g[j] * &quotient[k - j]).sum();
        quotient.push((&f[k] - known) / &g[0]);
    }
    quotient
}

/// f(g), where g has no constant term.
pub fn compose(f: &Terms, g: &Terms) -> Terms {
    let len = f.len().min(g.len());
    f[..len].iter().rev().fold(padded(Vec::new(), len), |sum, term| {
        let mut sum = mul(&sum, g);
        sum[0] += term;
        sum
    })
}

/// By Lagrange: term k is term k - 1 of (x / f)^k, over k.
pub fn revert(f: &Terms) -> Terms {
    let one = padded(vec![BigRational::one()], f.len());
    let (quotient, mut power) = (div(&one, &f[1..].to_vec()), one);
    let term = |k: usize| {
        power = mul(&power, &quotient);
        &power[k - 1] * ratio(1, k as i64)
    };
    [BigRational::zero()].into_iter().chain((1..f.len()).map(term)).collect()
}

pub fn derivative(f: &Terms) -> Terms {
    f.iter().zip(0..).skip(1).map(|(term, k)| term * ratio(k, 1)).collect()
}

pub fn integral(f: &Terms) -> Terms {
    [BigRational::zero()]
        .into_iter()
        .chain(f.iter().zip(1..).map(|(term, k)| term * ratio(1, k)))
        .collect()
}

/// The terms of (1 + x)^exponent.
pub fn binomial(exponent: &BigRational, len: usize) -> Terms {
    let factors = (0..).map(|k| (exponent - ratio(k, 1)) / ratio(k + 1, 1));
    let terms = factors
        .scan(BigRational::one(), |term, factor| Some(std::mem::replace(term, &*term * factor)));
    terms.take(len).collect()
}

/// A function of an f with no constant term. `log` stands for log(1 + f).
pub fn function(name: &str, f: &Terms) -> Terms {
    let len = f.len();
    let repeating = |cycle: [i64; 4]| -> Terms {
        let over_factorial =
            |k: usize| (1..=k as i64).fold(ratio(cycle[k % 4], 1), |term, j| term / ratio(j, 1));
        (0..len).map(over_factorial).collect()
    };
    let power = |k: usize, factor| {
        padded(padded(Vec::new(), k).into_iter().chain([ratio(factor, 1)]).collect(), len)
    };
    let inverse = |exponent, inner| integral(&compose(&binomial(&exponent, len), &inner));
    let taylor = match name {
        "exp" => repeating([1, 1, 1, 1]),
        "sin" => repeating([0, 1, 0, -1]),
        "cos" => repeating([1, 0, -1, 0]),
        "sinh" => repeating([0, 1, 0, 1]),
        "cosh" => repeating([1, 0, 1, 0]),
        "tan" => return div(&function("sin", f), &function("cos", f)),
        "tanh" => return div(&function("sinh", f), &function("cosh", f)),
        "log" => inverse(ratio(-1, 1), power(1, 1)),
        "atan" => inverse(ratio(-1, 1), power(2, 1)),
        "atanh" => inverse(ratio(-1, 1), power(2, -1)),
        "asin" => inverse(ratio(-1, 2), power(2, -1)),
        "asinh" => inverse(ratio(-1, 2), power(2, 1)),
        "euler" => {
            let term = |k: usize| {
                (1..=k)
                    .filter(|&j| k.is_multiple_of(j))
                    .map(|j| &f[k / j] * ratio(1, j as i64))
                    .sum()
            };
            return function("exp", &(0..len).map(term).collect());
        }
        _ => panic!("no schoolbook form of {name}"),
    };
    compose(&taylor, f)
}

/// Checks a proved result against both bounds in its report.
#[track_caller]
pub fn assert_within_bounds(
    series: &Series,
    found: &[f64],
    report: Report,
    expected: &[BigRational],
) {
    assert!(report.proved && found.len() == expected.len(), "{series:?}");
    let exact = |value: f64| BigRational::from_float(value).unwrap();
    let (prefix, mut peak) = (report.error_estimate.unwrap(), BigRational::zero());
    assert!(prefix < 1e-12, "{series:?}: {report:?}");
    for (k, (&found, expected)) in found.iter().zip(expected).enumerate() {
        let error = (exact(found) - expected).abs();
        peak = peak.max(expected.abs());
        let is_within = error <= exact(prefix) * &peak
            && report.termwise_estimate.is_none_or(|bound| error <= exact(bound) * expected.abs());
        assert!(
            is_within,
            "{series:?}: term {k} is {found:e}, not {:?}; {report:?}",
            expected.to_f64()
        );
    }
}
