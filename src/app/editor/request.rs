//! What a tool may ask of the editor. A tool never changes anything itself.

use std::fmt::Display;

use super::Editor;
use super::gesture::Owner;
use super::preferences::Preferences;
use super::selection::Selection;
use crate::base::{Error, Result};
use crate::document::{Command, Selections};
use crate::geometry::{Affine, Point};

pub enum Request {
    /// A command that is an undo step of its own.
    Apply(Command),
    /// The same as a job, with the title of its progress box.
    ApplyLong(&'static str, Command),
    /// A command that is part of the tool's gesture.
    Amend(Command),
    /// The same as a job. If that shows its progress box, the gesture ends with it.
    AmendLong(&'static str, Command),
    /// A command from a slider or a picker of the options bar, one drag of which is one undo step.
    Adjust(Command),
    /// Takes back what the gesture has done so far, and leaves it open.
    Rewind,
    /// Ends the gesture early. The toolbox sends this itself once the tool is no longer busy.
    Commit,
    /// Ends the gesture without a trace. The toolbox sends this itself after [`Event::Cancel`](super::Event).
    Abort,

    /// On the current layer alone.
    Select(Selection),
    SelectAcross(Selections),
    /// The nodes that the node tool works on.
    ChoosePoints(Vec<Point>),
    /// The stop that the gradient tool works on.
    ChooseStop(usize),
    /// Opens a gesture that moves the selection, unless one is open.
    PickUp,
    /// Shows the selection moved by this from where it was picked up, unless it is too heavy for that.
    Carry(Affine),
    /// Moves the selection by this from where it was picked up, and commits.
    PutDown(Affine),

    Prefer(Box<dyn FnOnce(&mut Preferences)>),
    /// Does what a menu entry does.
    Action(fn(&mut Editor)),
    Notice(String),
    Warn(String),
    Fail(Error),
    /// Has the toolbox send the same event again, once the requests before this are carried out.
    Resend,
}

/// Requests, in the order in which they are to be carried out.
#[derive(Default)]
pub struct Requests(Vec<Request>);

impl Requests {
    pub fn push(&mut self, request: Request) {
        self.0.push(request);
    }

    pub fn apply(&mut self, command: Command) {
        self.push(Request::Apply(command));
    }

    pub fn amend(&mut self, command: Command) {
        self.push(Request::Amend(command));
    }

    pub fn select(&mut self, selection: Selection) {
        self.push(Request::Select(selection));
    }

    pub fn prefer(&mut self, change: impl FnOnce(&mut Preferences) + 'static) {
        self.push(Request::Prefer(Box::new(change)));
    }

    pub fn warn(&mut self, text: impl Display) {
        self.push(Request::Warn(text.to_string()));
    }

    /// The value, or `None` with the error to be shown in the window.
    pub fn report<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(Request::Fail(error))).ok()
    }
}

impl IntoIterator for Requests {
    type Item = Request;
    type IntoIter = std::vec::IntoIter<Request>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Editor {
    /// For [`Request::Apply`] and [`Request::Amend`], returns whether the command succeeded.
    pub fn carry_out(&mut self, request: Request) -> Option<bool> {
        let has_gesture = self.has_gesture_of(Owner::Tool);
        match request {
            Request::Apply(command) => return Some(self.apply(command).is_some()),
            Request::ApplyLong(title, command) => self.apply_long(title, command),
            // An earlier request of the same gesture became a job, and so ended it.
            Request::Amend(_) | Request::AmendLong(..) if self.document.is_away() => {}
            Request::Amend(command) => {
                self.begin(Owner::Tool);
                return Some(self.run(command).is_some());
            }
            Request::AmendLong(title, command) => {
                self.begin(Owner::Tool);
                self.run_long(title, command);
            }
            Request::Adjust(command) => drop(self.adjust(command)),
            Request::Rewind if has_gesture => self.rewind(),
            Request::Commit if has_gesture => self.commit(),
            Request::Abort if has_gesture => self.abort(),
            Request::Rewind | Request::Commit | Request::Abort | Request::Resend => {}
            Request::Select(selection) => *self.selection = selection,
            Request::SelectAcross(selections) => self.select(selections),
            Request::ChoosePoints(points) => self.chosen_points = Some((self.document.revision(), points)),
            Request::ChooseStop(index) => self.chosen_stop = index,
            Request::PickUp => self.pick_up(),
            Request::Carry(transform) => self.carry(transform),
            Request::PutDown(transform) => self.put_down(transform),
            Request::Prefer(change) => change(&mut self.preferences),
            Request::Action(action) => action(self),
            Request::Notice(text) => self.messages.notice(text),
            Request::Warn(text) => self.messages.warn(text),
            Request::Fail(error) => self.messages.error(error),
        }
        None
    }
}
