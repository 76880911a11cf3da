//! `polyenum draw`.

use std::ops::ControlFlow;

use poly_arith::Integers;
use poly_problems::draw;

use super::Task;
use crate::arguments::{AlgorithmName, Draw};
use crate::failure::Failure;

pub fn run<Z: Integers>(integers: Z, arguments: &Draw) -> Result<(), Failure> {
    crate::same_files::refuse(
        &arguments.instance.file,
        Some(&arguments.picture).filter(|path| path.as_os_str() != "-"),
    )?;
    super::for_each_graph(&arguments.instance, &arguments.run, false, |mut task: Task| {
        task.only_graph("draw")?;
        draw::check_size(task.graph)?;
        let mut solutions = Vec::new();
        let report = super::list::each_solution(
            integers,
            &mut task,
            AlgorithmName::AUTO,
            &arguments.ordering,
            Some(arguments.limit.into()),
            |edges| {
                solutions.push(edges.to_vec());
                if solutions.len() < usize::from(arguments.limit) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        )?;
        let (svg, path) = (draw::sheet(task.problem, task.graph, &solutions)?, &arguments.picture);
        if path.as_os_str() == "-" {
            std::io::Write::write_all(&mut std::io::stdout(), svg.as_bytes())?;
        } else {
            std::fs::write(path, svg)
                .map_err(|error| Failure::Run(format!("cannot write {}: {error}", path.display())))?;
        }
        Ok((!solutions.is_empty(), report))
    })
}
