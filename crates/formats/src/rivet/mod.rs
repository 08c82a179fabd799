//! RIVET's input files. A plain table is one without flags.

mod flags;
mod legacy;
mod simplices;

use matchdist_bifiltration::Grade;

use crate::error::Result;
use crate::lines::Lines;
use crate::table::Table;
use crate::{Data, DataType, Flags, Options, cloud, scc};

pub(crate) fn read(mut lines: Lines, options: &Options, notes: &mut Vec<String>) -> Result<Data> {
    let mut own = Flags::default();
    if let Some(rows) = legacy::read_header(&mut lines, &mut own)? {
        let flags = flags::merge(own, &options.flags, notes);
        return rows.read(lines, &flags, options).map(Data::Cloud);
    }
    flags::read(&mut lines, &mut own)?;
    let flags = flags::merge(own, &options.flags, notes);
    let sign = |reversed| if reversed { -1.0 } else { 1.0 };
    let sign = Grade::new(sign(flags.reverse_x), sign(flags.reverse_y));
    match flags.datatype {
        Some(DataType::Bifiltration) => simplices::read(lines, sign).map(Data::Complex),
        Some(DataType::Firep) => scc::read_firep(lines, sign, options, notes).map(Data::Complex),
        None if simplices::starts_with_one(&lines) => {
            notes.push("read as RIVET's `bifiltration`, although --datatype is missing".into());
            simplices::read(lines, sign).map(Data::Complex)
        }
        _ => {
            cloud::from_table(&Table::read(lines, options, notes)?, &flags, notes).map(Data::Cloud)
        }
    }
}
