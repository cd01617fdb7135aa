//! The names by which the editor knows its tools and panels.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ToolId {
    Select,
    Nodes,
    Cookie,
    #[default]
    Pencil,
    Pen,
    Line,
    Rectangle,
    Ellipse,
    Star,
    Arc,
    Text,
    Eraser,
    Builder,
    Weave,
    Fill,
    Gradient,
    Eyedropper,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PanelId {
    #[default]
    Inspector,
    Polygon,
    Compose,
    Page,
}

impl PanelId {
    /// One short word, for its tab.
    pub fn title(self) -> &'static str {
        match self {
            Self::Inspector => "Inspector",
            Self::Polygon => "Polygon",
            Self::Compose => "Compose",
            Self::Page => "Page",
        }
    }
}
