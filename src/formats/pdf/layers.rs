//! Optional content groups as layers.

use std::borrow::Cow;

use hayro_interpret::hayro_syntax::object::{self, Array, Dict, Name, Object, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::page::Page;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::formats::decode_text;
use crate::picture::Layer;

/// The tag, and the key among its properties, with which we mark a form that has a layer.
const FORM_TAG: &str = "MapsketchForm";

pub struct Layers<'a> {
    /// The first is for what lies in no group.
    list: Vec<Layer>,
    places: FxHashMap<Option<ObjectIdentifier>, usize>,
    hidden: FxHashSet<ObjectIdentifier>,
    /// The objects that the page names.
    forms: Dict<'a>,
    /// The layer within each stretch of marked content that is open, outermost first.
    open: Vec<usize>,
    /// Whether this pass takes the hidden layers, and not the visible ones.
    takes_hidden: bool,
}

impl<'a> Layers<'a> {
    pub fn of(page: &Page<'a>) -> Self {
        let catalog: Dict<'_> = page.xref().get(page.xref().root_id()).unwrap_or_default();
        let properties: Dict<'_> = catalog.get("OCProperties").unwrap_or_default();
        let usual: Dict<'_> = properties.get("D").unwrap_or_default();
        let mut hidden = FxHashSet::default();
        if usual.get::<Name<'_>>("BaseState").is_some_and(|state| state.as_str() == "OFF") {
            hidden = &listed(&properties, "OCGs") - &listed(&usual, "ON");
        }
        hidden.extend(listed(&usual, "OFF"));
        let (list, forms) = (vec![Layer::named("")], page.resources().x_objects.clone());
        Self { list, places: FxHashMap::default(), hidden, forms, open: Vec::new(), takes_hidden: false }
    }

    /// Whether any of the layers that were met is hidden.
    pub fn has_hidden(&self) -> bool {
        self.list.iter().any(|layer| !layer.visible)
    }

    pub fn start_pass(&mut self, takes_hidden: bool) {
        self.takes_hidden = takes_hidden;
        self.open.clear();
    }

    fn innermost(&self) -> usize {
        self.open.last().copied().unwrap_or(0)
    }

    /// The layer of what is drawn now; `None` if that is left to the other pass.
    pub fn current(&self) -> Option<usize> {
        Some(self.innermost()).filter(|&layer| self.list[layer].visible != self.takes_hidden)
    }

    pub fn begin(&mut self, tag: &[u8], properties: Option<&Dict<'_>>) {
        let (outer, form) = (self.innermost(), properties.and_then(|marks| marks.get::<Name<'_>>(FORM_TAG)));
        let content = match form {
            Some(name) => self.forms.get::<Stream<'_>>(name).and_then(|form| form.dict().get::<Dict<'_>>("OC")),
            None if tag == b"OC" => properties.map(|marks| marks.get::<Dict<'_>>("OC").unwrap_or(marks.clone())),
            None => None,
        };
        // What lies within a hidden layer stays on it, and so stays hidden.
        let layer = match content.and_then(|content| self.group_of(content)) {
            Some(group) if self.list[outer].visible => self.layer_of(&group, outer),
            _ => outer,
        };
        self.open.push(layer);
    }

    pub fn end(&mut self) {
        self.open.pop();
    }

    pub fn into_list(self) -> Vec<Layer> {
        self.list
    }

    fn is_visible(&self, group: &Dict<'_>) -> bool {
        // Our prolog for old Illustrator files has no catalog in which to list the hidden layers.
        group.get("MapsketchHidden") != Some(true) && group.obj_id().is_none_or(|id| !self.hidden.contains(&id))
    }

    /// A group itself, or of a membership dictionary the group that decides whether it shows.
    fn group_of<'g>(&self, content: Dict<'g>) -> Option<Dict<'g>> {
        let groups: Vec<Dict<'g>> = match content.get::<Object<'g>>("OCGs") {
            None => return content.contains_key("Name").then_some(content),
            Some(Object::Dict(only)) => vec![only],
            Some(list) => list.into_array()?.iter().collect(),
        };
        let decides_if_visible = match content.get::<Name<'_>>("P").as_ref().map_or("AnyOn", Name::as_str) {
            "AnyOn" => true,
            "AllOn" => false,
            // It shows while a group does not, and so is on no layer.
            _ => return None,
        };
        groups.iter().find(|group| self.is_visible(group) == decides_if_visible).or(groups.first()).cloned()
    }

    fn layer_of(&mut self, group: &Dict<'_>, outer: usize) -> usize {
        let visible = self.is_visible(group);
        *self.places.entry(group.obj_id()).or_insert_with(|| {
            let name = group.get::<object::String<'_>>("Name").map(|name| decode_text(name.as_bytes()).into_owned());
            let Layer { name: parent, within, .. } = &self.list[outer];
            let within = if outer == 0 { Vec::new() } else { [within, std::slice::from_ref(parent)].concat() };
            self.list.push(Layer { visible, within, ..Layer::named(name.unwrap_or_default().trim_end_matches('\0')) });
            self.list.len() - 1
        })
    }
}

fn listed(owner: &Dict<'_>, key: &str) -> FxHashSet<ObjectIdentifier> {
    let list = owner.get::<Array<'_>>(key).unwrap_or_default();
    list.raw_iter().filter_map(|item| item.as_obj_ref()).map(ObjectIdentifier::from).collect()
}

/// The page's content, with marks around each use of a form that has a layer, since the interpreter
/// tells a device of marks but not of forms.
pub fn with_forms_marked<'p>(page: &'p Page<'_>) -> Cow<'p, [u8]> {
    let (content, forms) = (page.page_stream().unwrap_or_default(), &page.resources().x_objects);
    let has_layer = |name: &Name<'_>| forms.get::<Stream<'_>>(name).is_some_and(|form| form.dict().contains_key("OC"));
    let layered: FxHashSet<Vec<u8>> = forms.keys().filter(has_layer).map(|name| name.to_vec()).collect();
    if layered.is_empty() {
        return content.into();
    }
    let mut pieces = content.split(|&byte| byte == b'/');
    let mut marked = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let (name, rest) = piece.split_at(piece.iter().position(u8::is_ascii_whitespace).unwrap_or(piece.len()));
        match rest.trim_ascii_start().strip_prefix(b"Do").filter(|_| layered.contains(name)) {
            Some(after) => {
                let tag = FORM_TAG.as_bytes();
                marked.extend([b"/", tag, b" <</", tag, b" /", name, b">> BDC /", name, b" Do EMC ", after].concat());
            }
            None => marked.extend([b"/", piece].concat()),
        }
    }
    marked.into()
}
