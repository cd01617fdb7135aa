//! `mapsketch compose`

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::common::output;
use super::input_lines::{self, InputLines};
use super::{Common, Status, console};
use crate::base::{Error, Result};
use crate::compose::{Composition, Interpreter, Name, Request};
use crate::formats::{self, Input, Strokes};

const COMMANDS: &str = "\
Commands, which can be cut to two letters:
  >    object NAME, list, delete NAME, new NAME, old NAME, save, exit
  o:   hl M B, hg M B, vl X, vg X, hp X Y X Y, cl X Y R, el X Y RX RY,
       pl N, tx \"TEXT\",
       union|difference|intersection|xor OBJECT..., eo
  p:   window X Y X Y, background C, group NAME, list, delete NAME, move GROUP DX DY,
       duplicate GROUP NEW, unite NEW GROUP..., plot GROUP... ;, ep
  g:   member NAME, list, delete NAME, eg
  m:   object NAME, group NAME, pivot X Y, scale S [SY], angle A, mirror, color C,
       list, vertices, triangles, em";

const EXAMPLES: &str = "\
Examples:
  mapsketch compose                      `ep` and `save` write the picture to NAME.compose
  mapsketch compose king.compose -o king.png";

/// Build a composition of named shapes at a prompt
#[derive(Debug, clap::Args)]
#[command(after_help = format!("{COMMANDS}\n\n{EXAMPLES}"))]
pub struct Args {
    /// The composition to go on with. If it does not exist yet, it is where the picture is saved
    file: Option<PathBuf>,
    /// Where to write the picture at each `plot` and at the end, in the format that the extension names
    #[arg(short, long, value_name = "OUT", value_parser = output())]
    output: Option<PathBuf>,
}

impl Args {
    pub fn run(self, common: &Common) -> Result<Status> {
        let mut prompt = Prompt::new(common, self.output);
        match self.file {
            Some(file) if file.exists() => prompt.load(file)?,
            file => prompt.spare_file = file,
        }
        let mut lines = InputLines::default();
        while let Some(line) = lines.next(prompt.interpreter.prompt())? {
            if prompt.line(&line).map_err(|error| error.at(input_lines::NAME))? == Flow::Exit {
                break;
            }
        }
        prompt.finish().map(|()| Status::Done)
    }
}

#[derive(PartialEq, Eq)]
enum Flow {
    Continue,
    Exit,
}

struct Prompt<'a> {
    common: &'a Common,
    output: Option<PathBuf>,
    interpreter: Interpreter,
    /// The file that each picture came from or was saved to.
    files: HashMap<Name, PathBuf>,
    /// A file that was named, but does not exist yet.
    spare_file: Option<PathBuf>,
    saved: Composition,
    /// Whether the line before was refused because it would lose changes.
    was_warned: bool,
}

impl<'a> Prompt<'a> {
    fn new(common: &'a Common, output: Option<PathBuf>) -> Self {
        let (interpreter, files, saved) = Default::default();
        Self { common, output, interpreter, files, spare_file: None, saved, was_warned: false }
    }

    /// A slip at the keyboard changes nothing. From a pipe, as in a file, an error is the end and
    /// a name may be used before it is defined.
    fn line(&mut self, line: &str) -> Result<Flow> {
        if !InputLines::are_typed() {
            let request = self.interpreter.line(line)?;
            return self.grant(request).map_err(|error| error.at(self.interpreter.place()));
        }
        if ["help", "?"].contains(&line.trim()) {
            return console::print(COMMANDS).map(|()| Flow::Continue);
        }
        let before = self.interpreter.clone();
        let request = self.interpreter.typed_line(line);
        request.and_then(|request| self.spare_changes(request)).and_then(|request| self.grant(request)).or_else(
            |error| {
                console::error(&error);
                self.interpreter = before;
                Ok(Flow::Continue)
            },
        )
    }

    /// Refuses, the first time, a request that would lose changes.
    fn spare_changes(&mut self, request: Option<Request>) -> Result<Option<Request>> {
        let loses = matches!(request, Some(Request::Exit | Request::Load(_))) && self.has_changes();
        self.was_warned = loses && !self.was_warned;
        if self.was_warned {
            return Err(Error::new("there are unsaved changes: type `save`, or the same again to lose them"));
        }
        Ok(request)
    }

    fn grant(&mut self, request: Option<Request>) -> Result<Flow> {
        match request {
            None => {}
            Some(Request::Exit) => return Ok(Flow::Exit),
            Some(Request::Ask(question)) => {
                self.interpreter.answer(&question, self.common.tolerance)?.iter().try_for_each(console::print)?;
            }
            Some(Request::Display) => self.display()?,
            Some(Request::Closed) => self.save(false)?,
            Some(Request::Save) => self.save(true)?,
            Some(Request::Load(name)) => {
                self.load(self.files.get(&name).cloned().unwrap_or_else(|| file_for(&name)))?;
                let request = self.interpreter.reopen();
                return self.grant(Some(request));
            }
        }
        Ok(Flow::Continue)
    }

    fn has_changes(&self) -> bool {
        *self.interpreter.composition() != self.saved
    }

    fn load(&mut self, file: PathBuf) -> Result<()> {
        let Input::Composition(composition) = formats::read(&file, &self.common.read_options())? else {
            return Err(Error::new("it is not a composition").at(file.display()));
        };
        self.files.insert(composition.picture.name.clone(), file);
        self.saved = composition.clone();
        self.interpreter.load(composition);
        Ok(())
    }

    /// Only `save` itself, which `insists`, replaces a file that the picture did not come from.
    fn save(&mut self, insists: bool) -> Result<()> {
        self.interpreter.check_names()?;
        let name = &self.interpreter.composition().picture.name;
        let own = self.files.get(name).or(self.spare_file.as_ref());
        let file = own.cloned().unwrap_or_else(|| file_for(name));
        if !insists && own.is_none() && file.exists() {
            console::warn(format_args!("{} exists and was left as it is: `save` replaces it", file.display()));
        } else if insists || self.has_changes() {
            formats::write_atomically(&file, self.interpreter.composition().to_source().as_bytes())?;
            self.spare_file.take_if(|spare| *spare == file);
            self.files.insert(name.clone(), file);
            self.saved = self.interpreter.composition().clone();
        }
        Ok(())
    }

    /// From a pipe the picture is written only at the end, so that an error leaves the output as it was.
    fn display(&self) -> Result<()> {
        self.output.as_deref().filter(|_| InputLines::are_typed()).map_or(Ok(()), |output| self.write(output))
    }

    fn write(&self, output: &Path) -> Result<()> {
        let composition = self.interpreter.composition().clone();
        let name = composition.picture.name.to_string();
        self.common.write_document(output, &Input::Composition(composition).into_document(&name, Strokes::Auto)?.0)
    }

    fn finish(self) -> Result<()> {
        let complete = self.interpreter.check_closed().and_then(|()| self.interpreter.check_names());
        complete.map_err(|error| error.at(input_lines::NAME))?;
        if self.has_changes() {
            console::warn("the last changes were not saved");
        }
        self.output.as_deref().map_or(Ok(()), |output| self.write(output))
    }
}

fn file_for(picture: &Name) -> PathBuf {
    format!("{picture}.compose").into()
}
