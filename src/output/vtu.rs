//! VTK's XML format for unstructured grids, with zlib-compressed binary arrays.

use crate::case::output::Quantity;
use crate::snapshot::Snapshot;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use base64::write::EncoderWriter;
use bytemuck::Pod;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;
use std::io::{self, Write};

/// The size in bytes of the blocks of an array, which are compressed in parallel.
const BLOCK: usize = 1 << 18;

fn array<T: Pod>(out: &mut dyn Write, attributes: &str, values: &[T]) -> io::Result<()> {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let compress = |block: &[u8]| {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(block)?;
        encoder.finish()
    };
    let blocks: Vec<Vec<u8>> = bytes.par_chunks(BLOCK).map(compress).collect::<io::Result<_>>()?;
    let last = (bytes.len() - 1) % BLOCK + 1;
    let header = [blocks.len(), BLOCK, last].into_iter().chain(blocks.iter().map(Vec::len));
    let header: Vec<u8> = header.flat_map(|count| (count as u64).to_le_bytes()).collect();
    write!(out, "<DataArray {attributes} format=\"binary\">\n{}", BASE64_STANDARD.encode(header))?;
    let mut encoder = EncoderWriter::new(out, &BASE64_STANDARD);
    blocks.iter().try_for_each(|block| encoder.write_all(block))?;
    writeln!(encoder.finish()?, "\n</DataArray>")
}

pub fn write(snapshot: &Snapshot, out: &mut dyn Write) -> io::Result<()> {
    let (mesh, cells) = (&snapshot.mesh, snapshot.mesh.cells.len());
    const TRIANGLE: u8 = 5;
    writeln!(out, r#"<?xml version="1.0"?>"#)?;
    writeln!(
        out,
        r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">"#
    )?;
    writeln!(out, "<UnstructuredGrid>\n<FieldData>")?;
    array(out, r#"type="Float64" Name="TimeValue" NumberOfTuples="1""#, &[snapshot.run_state.time])?;
    writeln!(out, "</FieldData>\n<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{cells}\">\n<Points>", mesh.nodes.len())?;
    array(
        out,
        r#"type="Float64" Name="Points" NumberOfComponents="3""#,
        &mesh.nodes.iter().map(|&[x, y]| [x, y, 0.0]).collect::<Vec<_>>(),
    )?;
    writeln!(out, "</Points>\n<Cells>")?;
    array(out, r#"type="Int32" Name="connectivity""#, &mesh.cells)?;
    array(out, r#"type="Int32" Name="offsets""#, &(1..=cells as u32).map(|cell| 3 * cell).collect::<Vec<_>>())?;
    array(out, r#"type="UInt8" Name="types""#, &vec![TRIANGLE; cells])?;
    writeln!(out, "</Cells>\n<CellData Scalars=\"density\" Vectors=\"velocity\">")?;
    for quantity in [Quantity::Density, Quantity::Pressure, Quantity::Temperature, Quantity::Mach] {
        array(out, &format!(r#"type="Float64" Name="{}""#, quantity.name()), &snapshot.values(quantity))?;
    }
    let velocities: Vec<[f64; 3]> =
        (0..cells).into_par_iter().map(|cell| snapshot.average(cell)).map(|state| [state.u, state.v, 0.0]).collect();
    array(out, r#"type="Float64" Name="velocity" NumberOfComponents="3""#, &velocities)?;
    writeln!(out, "</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>")
}
