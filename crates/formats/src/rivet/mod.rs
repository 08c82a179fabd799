//! RIVET's input files. A plain table is one without flags.

mod flags;
mod legacy;
mod simplices;

use matchdist_bifiltration::Grade;

use crate::data::Log;
use crate::error::Result;
use crate::lines::Lines;
use crate::table::Sheet;
use crate::{Data, DataType, Flags, Options, Setting, cloud, scc};

pub(crate) fn read(mut lines: Lines, given: &Options, log: &mut Log) -> Result<Data> {
    let mut in_file = Flags::default();
    log.applied.push(Setting::Datatype);
    if let Some(rows) = legacy::read_header(&mut lines, &mut in_file, log)? {
        log.applied.push(Setting::DecimalComma);
        let options = flags::merge(in_file, given, log);
        return rows.read(lines, &options, log).map(Data::Cloud);
    }
    flags::read(&mut lines, &mut in_file, log)?;
    // A file that says what it holds has RIVET's layout, in which there is no header to settle.
    let header = given.header.filter(|_| in_file.datatype.is_none());
    let options = &flags::merge(in_file, given, log);
    let sign = |reversed| if reversed { -1.0 } else { 1.0 };
    let sign = Grade::new(sign(options.flags.reverse_x), sign(options.flags.reverse_y));
    let complex = match options.flags.datatype {
        Some(DataType::Bifiltration) => simplices::read(lines, sign),
        Some(DataType::Firep) => scc::read_firep(lines, sign, options, log),
        None if simplices::starts_with_one(&lines) => {
            log.notes
                .push("read as RIVET's `bifiltration`, although its first line is missing".into());
            simplices::read(lines, sign)
        }
        _ => {
            log.applied.push(Setting::DecimalComma);
            log.applied
                .extend(header.map(|has| if has { Setting::Header } else { Setting::NoHeader }));
            let sheet = Sheet::read(lines, header, options, log)?;
            return cloud::from_sheet(&sheet, options, log);
        }
    };
    log.applied.extend([Setting::ReverseX, Setting::ReverseY]);
    complex.map(Data::Complex)
}
