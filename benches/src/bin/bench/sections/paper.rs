//! The paper's comparison: every algorithm, counted and measured in M(n).

use anyhow::{Result, bail};
use powser::algos::Operation::{self, Div, Exp, Inv, Mul, Rsqrt, Sqrt, Sqrtrem};
use powser::algos::{Algorithm, Counting, Engine, Method};
use powser::transform::backends::Simd;
use powser::transform::{AnyTransform, Reals};
use powser_benches::{Call, Operands, Real, show_len};

use crate::harness::Bench;
use crate::plot::{Figure, Panel, Shape};
use crate::section::Section;
use crate::table::{Row, Unit, markdown, strings};

const OPERATIONS: [Operation; 6] = [Sqrt, Inv, Sqrtrem, Rsqrt, Div, Exp];

/// The numbers of blocks in the result.
const BLOCKS: [usize; 10] = [2, 3, 4, 6, 8, 12, 16, 24, 32, 48];

struct Cost {
    operation: Operation,
    algorithm: Algorithm,
    blocks: Option<usize>,
    counted: Row,
    measured: Row,
}

pub fn section(bench: &Bench) -> Result<Section> {
    let n = bench.sizes(&[18]).into_iter().max().expect("there is always a size");
    let mut section = Section::new(
        "The paper's comparison",
        &format!(
            "Each algorithm is forced on real input, unchecked. Counted cost is the sum of the \
             lengths of all its transforms, the first block's included, over 6n. Measured cost is \
             its time over that of an unchecked `mul`, so it includes the pointwise work. Blocks \
             are those of the result: r, or 3s for Harvey's `inv`, or 2s for `exp` and the other \
             reciprocals. So that nothing is padded, n is {}, or 3/4 of that where the number of \
             blocks is a multiple of 3.",
            show_len(n)
        ),
    );
    let mut costs = Vec::new();
    for operation in OPERATIONS {
        costs.extend(measure(bench, operation, n)?);
        costs.extend(measure(bench, operation, n / 4 * 3)?);
    }
    costs.sort_by_key(|cost| cost.blocks);
    let counted = figure(&costs, "counted cost, M(n)", |cost| cost.counted.ratio());
    section.plot("counted-cost.svg", counted.svg()?);
    let measured = figure(&costs, "measured cost, M(n)", |cost| cost.measured.ratio());
    section.plot("measured-cost.svg", measured.svg()?);
    section.say("Each cell has the counted cost, then the measured one.");
    section.say(&table(&costs));
    section.record("M(n)", costs.iter().map(|cost| cost.counted.clone()));
    section.record("`mul`", costs.into_iter().map(|cost| cost.measured));
    Ok(section)
}

fn algorithms(operation: Operation) -> impl Iterator<Item = Algorithm> {
    operation.algorithms().iter().copied().filter(|&algorithm| algorithm != Algorithm::Schoolbook)
}

/// The blocks of the result for each unit of an algorithm's parameter.
fn order(operation: Operation, algorithm: Algorithm) -> usize {
    match (operation, algorithm) {
        (Inv, Algorithm::Harvey) => 3,
        (Inv | Exp, _) => 2,
        _ => 1,
    }
}

/// The costs of the methods that cut `n` terms into blocks whose size is a power of two.
fn measure(bench: &Bench, operation: Operation, n: usize) -> Result<Vec<Cost>> {
    let mut methods = Vec::new();
    for algorithm in algorithms(operation) {
        let order = order(operation, algorithm);
        if algorithm.is_blockwise() {
            let fits =
                |&b: &usize| b % order == 0 && n.is_multiple_of(b) && (n / b).is_power_of_two();
            let method = |b| (algorithm, Some(b), Method::from(algorithm).with_blocks(b / order));
            methods.extend(BLOCKS.into_iter().filter(fits).map(method));
        } else if n.is_power_of_two() {
            methods.push((algorithm, None, algorithm.into()));
        }
    }
    let operands = Operands::<Real>::easy(operation, n);
    let forced = |&(.., method): &(_, _, Method)| {
        Call::new(operands.clone(), n).unchecked().with(|mut options| {
            (options.algorithm, options.blocks) = (method.algorithm, method.blocks);
            options
        })
    };
    let mut calls: Vec<_> = methods.iter().map(forced).collect();
    calls.push(Call::easy(Mul, n).unchecked());
    let seconds = bench.race(&mut calls, Vec::new())?;
    let cost = |(i, &(algorithm, blocks, method)): (usize, &(_, _, Method))| {
        let measured = Row::new(&calls[i], seconds[i], seconds[methods.len()]);
        let reference = 6.0 * n as f64;
        let ours = reference * count(&calls[i], method)?;
        let counted = Row { ours, reference, unit: Unit::Points, ..measured.clone() };
        Ok(Cost { operation, algorithm, blocks, counted, measured })
    };
    methods.iter().enumerate().map(cost).collect()
}

fn count(call: &Call<Real>, method: Method) -> Result<f64> {
    let mut engine = Engine::new(Counting::new(AnyTransform::new(Simd::<Reals>::new())));
    engine.set_tuning(call.context.tuning().clone());
    let (Operands { operation, f, g }, n) = (&call.operands, call.terms());
    let out = &mut vec![0.0; n];
    match operation {
        Sqrt => engine.sqrt(f, 1.0, method, out),
        Inv => engine.inv(f, method, out),
        Sqrtrem => engine.sqrtrem(f, 1.0, method, out, &mut vec![0.0; n - 1]),
        Rsqrt => engine.rsqrt(f, 1.0, method, out),
        Div => engine.div(g, f, method, out),
        Exp => engine.exp_normalized(f, method, out),
        other => bail!("{other} is not compared"),
    }?;
    Ok(engine.transform().take().cost(n))
}

fn select(
    costs: &[Cost],
    operation: Operation,
    algorithm: Algorithm,
) -> impl Iterator<Item = &Cost> {
    costs.iter().filter(move |cost| (cost.operation, cost.algorithm) == (operation, algorithm))
}

fn figure(costs: &[Cost], y_title: &'static str, value: fn(&Cost) -> f64) -> Figure {
    let panel = |operation: Operation| {
        let line = |algorithm: Algorithm| {
            let own = || select(costs, operation, algorithm);
            let points = own().filter_map(|cost| Some((cost.blocks?, value(cost))));
            match own().find(|cost| cost.blocks.is_none()).map(value) {
                Some(level) => (format!("{algorithm} ({level:.2})"), Shape::Level(level)),
                None => (algorithm.to_string(), Shape::Curve(points.collect())),
            }
        };
        Panel { title: operation.to_string(), lines: algorithms(operation).map(line).collect() }
    };
    Figure {
        panels: OPERATIONS.map(panel).into(),
        panel_size: (480, 400),
        x_title: "blocks",
        y_title,
        show_x: |blocks| blocks.to_string(),
        floor: 1.0,
    }
}

fn table(costs: &[Cost]) -> String {
    let mut lines = vec![strings(["Algorithm", "No blocks"])];
    lines[0].extend(BLOCKS.map(|blocks| blocks.to_string()));
    for operation in OPERATIONS {
        for algorithm in algorithms(operation) {
            let cell = |blocks| {
                let cost = select(costs, operation, algorithm).find(|cost| cost.blocks == blocks);
                let show =
                    |c: &Cost| format!("{:.2} / {:.2}", c.counted.ratio(), c.measured.ratio());
                cost.map(show).unwrap_or_default()
            };
            let mut line = vec![format!("`{operation}` {algorithm}"), cell(None)];
            line.extend(BLOCKS.map(Some).map(cell));
            lines.push(line);
        }
    }
    markdown(lines)
}
