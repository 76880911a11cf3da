//! The paper's closing table, by measurement, and the plot of outputs against time.

use std::fmt::Write;
use std::ops::ControlFlow;
use std::time::Instant;

use anyhow::{Result, ensure};
use poly_arith::{NumBigint, Rationals};
use poly_benches::polynomials::Sparse;
use poly_enum::{Algorithm, Counted, InterpolationOptions};

use crate::bench::Bench;
use crate::figures::duration;
use crate::page::Page;

const TOTAL_DEGREE: usize = 4;

/// Each algorithm, and the paper's bounds on its calls, its points, its total time and its class.
const ALGORITHMS: [(Algorithm, &str, &str); 7] = [
    (
        Algorithm::BenOrTiwariDeterministic,
        "Ben-Or/Tiwari, deterministic",
        "2T | T·log n | quadratic in T | exponential",
    ),
    (Algorithm::BenOrTiwari, "Ben-Or/Tiwari, modular", "not in the paper | | | "),
    (Algorithm::Zippel, "Zippel", "t·n·D | log(n·T²/ε) | quadratic in t | TotalPP"),
    (Algorithm::KlivansSpielman, "Klivans–Spielman", "t·(n·D)⁶ | log(n·D/ε) | quadratic in t | IncPP"),
    (Algorithm::Incremental, "Algorithm 2", "t·n·(n + log 1/ε) | log D | quadratic in t | IncPP"),
    (Algorithm::Delay, "Algorithm 3", "t·n·D·(n + log 1/ε) | log D | linear in t | DelayPP"),
    (Algorithm::Diagram, "Algorithm 3 with merging", "not in the paper | | | "),
];

struct Trace {
    calls: u64,
    point_bits: u64,
    /// When each term came, and when the run ended.
    times: Vec<f64>,
    total: f64,
}

fn trace(algorithm: Algorithm, polynomial: &Sparse) -> Result<Trace> {
    let mut options = InterpolationOptions::default();
    (options.degree, options.total_degree, options.check) = (Some(1), Some(TOTAL_DEGREE as u64), false);
    options.terms =
        (algorithm == Algorithm::BenOrTiwariDeterministic).then_some(polynomial.terms.len() as u64);
    let (counted, started, mut times, mut right) =
        (Counted::new(polynomial), Instant::now(), Vec::new(), true);
    let _ = algorithm.over_rationals(
        &Rationals(NumBigint),
        &counted,
        &options,
        &mut rand::rng(),
        &mut |term| {
            times.push(started.elapsed().as_secs_f64());
            right &= polynomial.terms.get(&term.monomial).map(i64::to_string)
                == Some(term.coefficient.to_string());
            ControlFlow::Continue(())
        },
    )?;
    ensure!(right && times.len() == polynomial.terms.len(), "{algorithm:?} is wrong");
    Ok(Trace {
        calls: counted.calls(),
        point_bits: counted.point_bits(),
        times,
        total: started.elapsed().as_secs_f64(),
    })
}

/// One panel for each algorithm, each on its own time scale, so that the shapes can be compared.
fn plot(traces: &[(&str, Trace)]) -> Result<String> {
    let mut svg = String::from(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 1035 430\" font-family=\"sans-serif\" font-size=\"12\">\n\
         <rect width=\"1035\" height=\"430\" fill=\"white\"/>\n",
    );
    for (index, (name, trace)) in traces.iter().enumerate() {
        let count = trace.times.len();
        let steps: String = trace
            .times
            .iter()
            .zip(1..)
            .map(|(time, seen)| {
                format!(
                    "H{:.1}V{:.1}",
                    200.0 * time / trace.total,
                    140.0 - 140.0 * f64::from(seen) / count as f64
                )
            })
            .collect();
        writeln!(
            svg,
            "<g transform=\"translate({} {})\"><text x=\"100\" y=\"-12\" text-anchor=\"middle\" font-weight=\"bold\">{name}</text>\
             <path d=\"M0 0V140H200\" fill=\"none\" stroke=\"#888\"/><path d=\"M0 140{steps}H200\" fill=\"none\" stroke=\"#1f5fbf\" stroke-width=\"2\"/>\
             <g text-anchor=\"end\"><text x=\"-5\" y=\"5\">{count}</text><text x=\"-5\" y=\"74\">terms</text><text x=\"-5\" y=\"144\">0</text>\
             <text x=\"200\" y=\"157\">{}</text><text x=\"112\" y=\"157\">time</text></g></g>",
            50 + 255 * (index % 4),
            40 + 210 * (index / 4),
            duration(trace.total),
        )?;
    }
    Ok(svg + "</svg>\n")
}

pub fn run(bench: &Bench) -> Result<Page> {
    let mut page = Page::new("The paper's table, measured");
    page.line("\n![Terms found against time, for each algorithm](delay.svg)\n\nTotal time shows as one step at the end, incremental delay as steps or a curve that flattens, and polynomial delay as a straight line.");
    page.table(
        "The paper's bounds",
        "t terms, a bound T on them, n variables, total degree D, error ε.",
        &["algorithm", "calls", "size of points", "total time", "enumeration"],
    );
    ALGORITHMS.iter().for_each(|(_, name, bounds)| page.row(&[name, bounds]));
    page.table(
        "Measured",
        "Single runs over ℚ on random multilinear polynomials with D = 4, T = t and ε = 10⁻⁹, without the optional checks. \
         The box evaluates term by term, so its own cost grows with t. The modular algorithms and the merging one use word-size points.",
        &["algorithm", "n", "t", "calls", "size of points", "total time", "first term", "longest delay"],
    );
    let sizes = if bench.quick {
        &[(10, 8), (10, 16)][..]
    } else {
        &[(12, 10), (12, 40), (24, 40), (48, 40), (12, 160)]
    };
    let mut last = Vec::new();
    for (algorithm, name, _) in ALGORITHMS {
        let mut traces = Vec::new();
        for &(variables, terms) in sizes {
            let trace = trace(algorithm, &Sparse::random(variables, terms, TOTAL_DEGREE, true))?;
            let marks = [&[0.0], &trace.times[..], &[trace.total]].concat();
            let longest = marks.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
            let [total, first, longest] = [trace.total, trace.times[0], longest].map(duration);
            page.row(&[
                &name,
                &variables,
                &terms,
                &trace.calls,
                &format!("{} bits", trace.point_bits),
                &total,
                &first,
                &longest,
            ]);
            traces.push((name, trace));
        }
        last.extend(traces.pop());
    }
    if !bench.quick {
        std::fs::write(bench.root.join("docs/benchmarks/delay.svg"), plot(&last)?)?;
    }
    Ok(page)
}
