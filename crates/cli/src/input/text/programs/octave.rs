//! The text that Octave's `save` writes: comments with a name, a type and a shape, then the values.

use super::matrix::Matrix;
use crate::failure::{Result, excerpt, refuse};
use crate::input::Hints;
use crate::input::text::cells::trim;
use crate::input::text::decimal::parse;
use crate::input::text::lines::{Line, Lines};
use crate::series::{Domain, Rows};

/// The key and value in `# rows: 2`.
fn field(line: &Line) -> Option<(&str, &str)> {
    line.comment()?.split_once(':').map(|(key, value)| (trim(key), trim(value)))
}

/// A real matrix of several rows and columns is an ordinary table, which may have an index.
pub fn is_saved(start: &[Line], hints: &Hints) -> bool {
    let all = |key| start.iter().filter_map(field).filter(move |field| field.0 == key);
    let first = |key| all(key).next().map(|field| field.1);
    let is_vector = [first("rows"), first("columns")].iter().any(|n| matches!(n, Some("0" | "1")));
    let is_table = matches!(first("type"), Some("matrix" | "float matrix"))
        && first("ndims").is_none()
        && all("name").count() == 1
        && (!is_vector || hints.want_table() || hints.rows);
    first("name").is_some() && first("type").is_some_and(is_a_type) && !is_table
}

/// Other programs write `# name:` and `# type:` too.
fn is_a_type(name: &str) -> bool {
    let last_words = "scalar matrix range double_range bool string sq_string cell struct";
    last_words.split(' ').any(|word| name.rsplit(' ').next() == Some(word))
}

#[derive(Default)]
struct Variable {
    name: Option<String>,
    kind: String,
    /// The rows and the columns.
    shape: [Option<usize>; 2],
    /// Whether the shape is on a line of its own, and the values then go column by column.
    has_ndims: bool,
    /// The number of values that a sparse matrix stores.
    stored: Option<usize>,
    /// The number of values read.
    count: usize,
}

pub fn read(lines: &mut Lines, hints: &Hints, domain: &Domain) -> Result<Rows> {
    let (mut variable, mut matrix) = (Variable::default(), Matrix::new(domain));
    lines.for_each(&[], &mut |line| match field(line) {
        Some((key, value)) => variable.describe(key, value),
        None if line.is_void() => Ok(()),
        None => variable.read(trim(line.content()), &mut matrix, domain),
    })?;
    let [height, width] = variable.sides();
    let promised = variable.stored.unwrap_or(height.saturating_mul(width));
    if variable.count != promised {
        refuse!("{} values, where the header promises {promised}", variable.count);
    }
    if variable.stored.is_some() {
        matrix.row(0)?.pad(height.saturating_mul(width))?;
    }
    if variable.is_vector() { matrix.into_vector(hints) } else { matrix.finish(hints) }
}

impl Variable {
    fn sides(&self) -> [usize; 2] {
        self.shape.map(|side| side.unwrap_or(1))
    }

    fn is_vector(&self) -> bool {
        self.sides().iter().any(|&side| side <= 1)
    }

    fn describe(&mut self, key: &str, value: &str) -> Result<()> {
        match key {
            "name" => {
                if let Some(first) = self.name.replace(excerpt(value)) {
                    refuse!("a second variable, {}, after {first}: save only one", excerpt(value));
                }
            }
            "type" => {
                let unfit = ["string", "cell", "struct", "diagonal", "permutation"];
                if unfit.iter().any(|word| value.contains(word)) {
                    refuse!("Octave's type {} is no series: save a vector", excerpt(value));
                }
                self.kind = value.into();
            }
            "rows" => self.shape[0] = Some(count(value)?),
            "columns" => self.shape[1] = Some(count(value)?),
            "nnz" => self.stored = Some(count(value)?),
            "ndims" if value == "2" => self.has_ndims = true,
            "ndims" => refuse!("an array of {value} dimensions, where a series has one"),
            _ => {}
        }
        Ok(())
    }

    fn read(&mut self, text: &str, matrix: &mut Matrix, domain: &Domain) -> Result<()> {
        let words = || text.split_whitespace();
        match words().take(4).collect::<Vec<_>>()[..] {
            [height, width] if self.has_ndims && self.shape[0].is_none() => {
                self.shape = [Some(count(height)?), Some(count(width)?)];
            }
            [base, limit, step] if self.kind.ends_with("range") && self.count == 0 => {
                self.count = read_range([base, limit, step], matrix, domain)?;
                self.shape = [Some(1), Some(self.count)];
            }
            _ if self.kind.ends_with("range") => refuse!("a range is a base, a limit and a step"),
            [row, column, value] if self.stored.is_some() && self.is_vector() => {
                let place = count(row)?.saturating_mul(count(column)?);
                if place <= matrix.len(0) || place > self.sides()[0].max(self.sides()[1]) {
                    refuse!("the place ({row}, {column}) is out of order or out of range");
                }
                matrix.row(0)?.pad(place - 1)?;
                self.push(value, matrix)?;
            }
            _ if self.stored.is_some() => refuse!("a sparse matrix: save a vector, or full(A)"),
            _ => words().try_for_each(|word| self.push(word, matrix))?,
        }
        Ok(())
    }

    fn push(&mut self, word: &str, matrix: &mut Matrix) -> Result<()> {
        let [height, width] = self.sides();
        let row = match self.has_ndims {
            _ if self.is_vector() => 0,
            true => self.count % height,
            false => self.count / width,
        };
        self.count += 1;
        let pair = word.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')?.split_once(','));
        match pair {
            Some((re, im)) => matrix.push(row, &format!("{re}+{im}j")),
            None => matrix.push(row, word),
        }
    }
}

fn count(text: &str) -> Result<usize> {
    text.parse().or_else(|_| refuse!("{} is no size or index", excerpt(text)))
}

/// Makes the values as Octave does, in doubles, and returns their number.
fn read_range(words: [&str; 3], matrix: &mut Matrix, domain: &Domain) -> Result<usize> {
    let finite = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
    let [Some(base), Some(limit), Some(step)] = words.map(finite) else {
        refuse!("a range is three finite numbers");
    };
    // 0:0.1:0.3 has four values, although 0.3 / 0.1 rounds to less than 3.
    let slack = 3.0 * f64::EPSILON * base.abs().max(limit.abs()) / step.abs();
    // With a step of 0, the second number is the length.
    let len =
        if step == 0.0 { limit } else { ((limit - base) / step + slack.min(0.5)).floor() + 1.0 };
    let (len, values) = (len as usize, matrix.row(0)?);
    values.reserve(len)?;
    for k in 0..len {
        let value = base + k as f64 * step;
        let value = if (value - limit) * step > 0.0 { limit } else { value };
        values.push(parse(&value.to_string(), domain)?)?;
    }
    Ok(len)
}
