//! What a DXF file must have besides its entities.

use super::layers::Layers;
use super::{DxfVersion, Handle, Writer};
use crate::formats::dxf::APPLICATION;

const SPACES: [&str; 2] = ["*Model_Space", "*Paper_Space"];

impl Writer {
    /// A file that is not all ASCII is of release 2007, the first in UTF-8, and otherwise the same as 2004.
    pub(super) fn header(&mut self, is_ascii: bool) {
        let release = match self.version {
            DxfVersion::R12 => "AC1009",
            DxfVersion::R2004 if is_ascii => "AC1018",
            DxfVersion::R2004 => "AC1021",
        };
        self.tags(&[(0, &"SECTION"), (2, &"HEADER"), (9, &"$ACADVER"), (1, &release)]);
        self.tags(&[(9, &"$DWGCODEPAGE"), (3, &"ANSI_1252")]);
        self.newer_tags(&[(9, &"$HANDSEED"), (5, &Handle(self.handles + 1))]);
        // Release 12 has no unit, but its readers pass over a variable that they do not know.
        self.tags(&[(9, &"$INSUNITS"), (70, &4)]);
        self.newer_tags(&[(9, &"$MEASUREMENT"), (70, &1)]);
        let extent = self.extent;
        for (name, corner) in [("$EXTMIN", (extent.x0, extent.y0)), ("$EXTMAX", (extent.x1, extent.y1))] {
            self.tags(&[(9, &name)]);
            self.point(10, corner.into());
            self.tags(&[(30, &0)]);
        }
        self.tags(&[(0, &"ENDSEC")]);
    }

    /// The tables and blocks that AutoCAD insists on. Returns the handle of the model space.
    pub(super) fn tables_and_blocks(&mut self, layers: &Layers) -> Handle {
        let nothing = |_: &mut Self, _| {};
        let is_old = self.version == DxfVersion::R12;
        self.newer_tags(&[(0, &"SECTION"), (2, &"CLASSES"), (0, &"ENDSEC")]);
        self.tags(&[(0, &"SECTION"), (2, &"TABLES")]);
        if !is_old {
            self.table("VPORT", "Viewport", &["*Active"], |out, _| {
                out.tags(&[(10, &0), (20, &0), (11, &1), (21, &1)]);
                out.point(12, out.extent.center());
                out.tags(&[(40, &out.decimals.spell(1.1 * out.extent.size().max_side().max(1.0))), (41, &1)]);
            });
        }
        let line_types: &[&str] = if is_old { &["CONTINUOUS"] } else { &["Continuous", "ByBlock", "ByLayer"] };
        self.table("LTYPE", "Linetype", line_types, |out, _| out.tags(&[(3, &""), (72, &65), (73, &0), (40, &0)]));
        let layers: Vec<_> = layers.entries().collect();
        let names: Vec<&str> = layers.iter().map(|layer| layer.name.as_str()).collect();
        self.table("LAYER", "Layer", &names, |out, index| {
            out.color(layers[index].color, layers[index].is_on);
            out.tags(&[(6, &line_types[0])]);
            out.newer_tags(&[(370, &-3), (390, &0)]);
        });
        self.table("APPID", "RegApp", &["ACAD", APPLICATION], nothing);
        if is_old {
            self.tags(&[(0, &"ENDSEC")]);
            return Handle(0);
        }
        self.table("STYLE", "TextStyle", &["Standard"], |out, _| out.tags(&[(40, &0), (41, &1), (3, &"txt")]));
        self.table("VIEW", "View", &[], nothing);
        self.table("UCS", "UCS", &[], nothing);
        self.table("DIMSTYLE", "DimStyle", &["Standard"], nothing);
        let spaces = self.table("BLOCK_RECORD", "Block", &SPACES, nothing);
        self.tags(&[(0, &"ENDSEC"), (0, &"SECTION"), (2, &"BLOCKS")]);
        for (name, &owner) in SPACES.into_iter().zip(&spaces) {
            self.record("BLOCK", owner, "AcDbEntity");
            self.tags(&[(8, &0), (100, &"AcDbBlockBegin"), (2, &name), (70, &0), (10, &0), (20, &0), (30, &0)]);
            self.tags(&[(3, &name), (1, &"")]);
            self.record("ENDBLK", owner, "AcDbEntity");
            self.tags(&[(8, &0), (100, &"AcDbBlockEnd")]);
        }
        self.tags(&[(0, &"ENDSEC")]);
        spaces[0]
    }

    /// A table with an entry for each name, to which `rest` adds by its index. Returns their handles.
    fn table(&mut self, kind: &str, class: &str, names: &[&str], rest: impl Fn(&mut Self, usize)) -> Vec<Handle> {
        let table = self.next_handle();
        self.tags(&[(0, &"TABLE"), (2, &kind)]);
        self.newer_tags(&[(5, &table), (330, &0), (100, &"AcDbSymbolTable")]);
        self.tags(&[(70, &names.len())]);
        if kind == "DIMSTYLE" {
            self.tags(&[(100, &"AcDbDimStyleTable")]);
        }
        let mut handles = Vec::new();
        for (index, name) in names.iter().enumerate() {
            handles.push(self.record(kind, table, "AcDbSymbolTableRecord"));
            self.newer_tags(&[(100, &format!("AcDb{class}TableRecord"))]);
            self.tags(&[(2, name), (70, &0)]);
            rest(self, index);
        }
        self.tags(&[(0, &"ENDTAB")]);
        handles
    }

    /// The end of the file.
    pub(super) fn objects(&mut self) {
        if self.version != DxfVersion::R12 {
            self.tags(&[(0, &"SECTION"), (2, &"OBJECTS")]);
            let root = self.record("DICTIONARY", Handle(0), "AcDbDictionary");
            self.tags(&[(3, &"ACAD_GROUP"), (350, &Handle(root.0 + 1))]);
            self.record("DICTIONARY", root, "AcDbDictionary");
            self.tags(&[(0, &"ENDSEC")]);
        }
        self.tags(&[(0, &"EOF")]);
    }
}
