//! `polyenum man`: one page for all commands, from the definitions of `--help`.

use std::io::{self, Write};

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use crate::arguments::Arguments;

pub fn page() -> io::Result<Vec<u8>> {
    let (mut whole, mut page) = (Arguments::command().disable_help_subcommand(true), Vec::new());
    whole.build();
    let man = Man::new(whole.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    examples(&whole, &mut page)?;
    for command in whole.get_subcommands() {
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        // The sections of a command become parts of one.
        let parts = String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ");
        write!(page, ".SH \"POLYENUM {}\"\n{parts}", command.get_name().to_uppercase())?;
        examples(command, &mut page)?;
    }
    Ok(page)
}

fn examples(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let (text, mut roff) =
        (command.get_after_help().map(ToString::to_string).unwrap_or_default(), Roff::new());
    roff.control("SS", ["EXAMPLES"]).control("nf", []);
    text.lines().skip(1).for_each(|line| _ = roff.text([roman(line.trim())]));
    roff.control("fi", []).to_writer(page)
}
