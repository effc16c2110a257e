//! The `types` command: stanzas from the registry, as a zone, or from the DNS.

use dnssec_lens::DEFAULT_RESOLVER;
use dnssec_lens::display::TypeForm;
use dnssec_lens::engine::{DefinitionOptions, Lookup, Search};
use dnssec_lens::types::{TypeDef, publish};
use dnssec_lens::{Options, Session};

use super::arguments::{Format, POLITE_RATE, Types};
use super::clock;
use super::output::{lines, print_data};

fn fetched(
    arguments: &Types,
    place: &DefinitionOptions,
    options: &Options,
) -> Result<dnssec_lens::engine::Definition, String> {
    let search = Search::new(arguments.name.as_deref(), place)?;
    let resolver = arguments.resolver.connect(POLITE_RATE)?;
    for name in &search.names {
        let mut lookup = Lookup::start(&name.to_string(), Some("TXT"), DEFAULT_RESOLVER, options)?;
        resolver.complete(&mut lookup);
        if let Some(definition) = search.read(&lookup, options, clock())? {
            return Ok(definition);
        }
    }
    Err(search.not_found())
}

pub fn run(arguments: &Types, options: &Options, format: Format) -> Result<u8, String> {
    let session = Session::read(Vec::new(), options)?;
    let place = DefinitionOptions { suffix: arguments.suffix.clone(), language: arguments.language.clone() };
    let report = session.report_on_result("Type definitions.", None, clock());
    // A description is foreign text too.
    let safely = |text: &str| Ok(lines(text.lines().map(dnssec_lens::dns::words::printable)));
    if arguments.fetch {
        let definition = fetched(arguments, &place, options)?;
        return print_data(&report, format, ("definition", || &definition), || safely(&definition.text));
    }
    let chosen: Vec<&TypeDef> = match &arguments.name {
        Some(name) => {
            vec![session.registry.get(session.registry.type_argument(name)?).ok_or("That type has no definition.")?]
        }
        None => session.registry.iter().collect(),
    };
    if arguments.zone {
        let zone = publish::zone(chosen.into_iter(), &place.suffix()?, place.language.as_deref())?;
        return print_data(&report, format, ("zone", || &zone), || safely(&zone));
    }
    let stanzas = || safely(&chosen.iter().map(|definition| definition.text()).collect::<Vec<_>>().join("\n"));
    print_data(
        &report,
        format,
        ("types", || chosen.iter().map(|&definition| TypeForm::from(definition)).collect::<Vec<_>>()),
        stanzas,
    )
}
