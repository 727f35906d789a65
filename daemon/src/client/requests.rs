//! What each request does.

use editd_engine::{CommandError, TooLarge};
use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_protocol::terminal_type::is_dumb;
use editd_protocol::{
    DaemonStatus, Draft, ErrorKind, Event, PauseReason, Request, Setting, TokenStatus, Tokens, limits,
};
use editd_tokenizer::Status;

use super::{Client, Others};
use crate::recall::present_place;
use crate::services::Purpose;
use crate::services::Services;

/// A name, a path or a help text in a setting.
const SETTING_BYTES: usize = 16 << 10;

/// Why a request was not carried out.
pub struct Refusal(pub ErrorKind, pub String);

impl From<TooLarge> for Refusal {
    fn from(error: TooLarge) -> Self {
        Self(ErrorKind::TooLarge, error.to_string())
    }
}

pub fn within(what: &str, bytes: usize, limit: usize) -> Result<(), Refusal> {
    let message = || format!("{what} is over the limit of {limit} bytes");
    if bytes <= limit { Ok(()) } else { Err(Refusal(ErrorKind::TooLarge, message())) }
}

impl Client {
    pub fn serve(&mut self, request: Request, services: &mut Services, others: &mut Others) {
        if !matches!(request, Request::Status | Request::GetState | Request::Resize(_)) {
            self.end_stall(services);
        }
        match self.reply_to(request, services, others) {
            Ok(Some(reply)) => self.connection.send(&reply),
            Ok(None) => {}
            Err(Refusal(kind, message)) => self.connection.refuse(kind, message),
        }
    }

    fn reply_to(
        &mut self,
        request: Request,
        services: &mut Services,
        others: &mut Others,
    ) -> Result<Option<Event>, Refusal> {
        let editor = &mut self.editor;
        match request {
            Request::Status => return Ok(Some(Event::Status(self.status(services, others)))),
            Request::Stop => services.stopping = true,
            Request::Configure(settings) => settings.into_iter().try_for_each(|setting| self.configure(setting))?,
            Request::Source { file_name, contents } => {
                within("the name of the editrc file", file_name.len(), SETTING_BYTES)?;
                within(&file_name, contents.len(), limits::EDITRC_BYTES)?;
                let report = editor.source(&file_name, &editor.charset().decode_file(&contents));
                return Ok(Some(Event::Report { output: report.output, errors: report.errors }));
            }
            Request::Command(words) => {
                within("the editrc command", words.iter().map(|word| word.len() + 1).sum(), limits::EDITRC_BYTES)?;
                return match editor.command(&words) {
                    Ok(output) => Ok(Some(Event::Report { output, errors: Vec::new() })),
                    Err(error @ CommandError::Unknown(_)) => Err(Refusal(ErrorKind::UnknownCommand, error.to_string())),
                    Err(error) => Err(Refusal(ErrorKind::Invalid, error.to_string())),
                };
            }
            Request::GetState => return Ok(Some(Event::State(editor.state()))),
            Request::Read(options) => self.start_read(options, services, others)?,
            Request::Input(keys) => self.take_input(keys.into(), services)?,
            Request::Answer { id, answer } => {
                self.read.iter_mut().for_each(|read| read.answered(id));
                editor.answer(id, answer);
            }
            Request::Resize(size) => self.resize(size),
            Request::Pause => self.pause(PauseReason::Requested, services),
            Request::Resume => self.resume(services, others),
            Request::Cancel { erase } => self.cancel(erase, services),
            Request::Print(text) => return Ok(Some(self.print(|editor, out| editor.print_above(&text, out)))),
            Request::Write(bytes) => return Ok(Some(self.print(|editor, out| editor.write_above(&bytes, out)))),
            Request::SetPrompt(text) => editor.set_prompt(&text)?,
            Request::SetRightPrompt(text) => editor.set_right_prompt(&text)?,
            Request::SetLine { text, cursor } => editor.set_line(&text, cursor as usize)?,
            Request::Redisplay => editor.redisplay(),
            Request::Push(text) => editor.push(&text)?,
            Request::ReadKey => editor.read_key(),
            Request::Step => editor.step(),
            Request::LocalHistory { append, entries } => self.set_local_history(append, entries)?,
            Request::TrimLocalHistory { oldest, newest } => {
                let list = &mut self.local_history;
                self.local_history_bytes -= list_bytes(list.drain(..list.len().min(oldest as usize)).as_slice());
                self.local_history_bytes -=
                    list_bytes(list.drain(list.len().saturating_sub(newest as usize)..).as_slice());
            }
            Request::RestartSyncer => {
                services.restart_syncer();
                return Ok(Some(Event::History(HistoryReply::Done)));
            }
            Request::GetKeys => {
                services.refresh_config();
                return Ok(Some(Event::Keys(services.config.current().keys)));
            }
            Request::Inputrc(files) => {
                files
                    .iter()
                    .try_for_each(|file| within("the name of an inputrc file", file.name.len(), SETTING_BYTES))?;
                let report = editor.source_inputrc(&files);
                return Ok(Some(Event::Report { output: report.output, errors: report.errors }));
            }
            Request::SetToolbar(text) => editor.set_toolbar(&text)?,
            Request::Readline(request) => self.editor.readline(request),
            Request::GetText => {
                let Draft { text, cursor, .. } = editor.draft();
                return Ok(Some(Event::Text { text, cursor }));
            }
            Request::Tokenize { text, separators, cursor } => {
                within("the text to split", text.len(), limits::TOKENIZE_BYTES)?;
                within("the list of separators", separators.as_ref().map_or(0, String::len), limits::SEPARATOR_BYTES)?;
                let cursor = cursor.map(|cursor| cursor as usize);
                return Ok(Some(tokens(editd_tokenizer::tokenize(&text, separators.as_deref(), cursor))));
            }
            Request::Split(text) => {
                within("the text to split", text.len(), limits::TOKENIZE_BYTES)?;
                return Ok(Some(tokens(editd_tokenizer::split_entered(&text))));
            }
            Request::History(HistoryRequest::Watch(history)) => {
                self.watching = Some(history);
                return Ok(Some(Event::History(HistoryReply::Done)));
            }
            Request::History(request) => {
                self.was_large |= matches!(request, HistoryRequest::Import { .. });
                self.unrecorded.note_request(&request, || present_place(&services.histories, &self.caller));
                self.awaited = Some(services.submit(self.slot, &self.caller, request, Purpose::Request));
            }
        }
        Ok(None)
    }

    fn configure(&mut self, setting: Setting) -> Result<(), Refusal> {
        if let Setting::Program(name)
        | Setting::Locale(name)
        | Setting::Directory(name)
        | Setting::Host(name)
        | Setting::Terminal { name, .. } = &setting
        {
            within("a setting", name.len(), SETTING_BYTES)?;
        }
        match setting {
            Setting::Program(name) => self.editor.set_program(&name),
            Setting::Mode(mode) => self.editor.set_mode(mode),
            Setting::Terminal { name, terminfo } => {
                within("the terminfo entry", terminfo.len(), limits::TERMINFO_BYTES)?;
                self.draws_escapes = !is_dumb(&name);
                self.editor.set_terminal(&name, &terminfo);
            }
            Setting::Locale(name) => self.editor.set_locale(&name),
            Setting::Color(on) => self.editor.set_color(on),
            Setting::Directory(path) => (self.directory, self.location) = (Some(path), Default::default()),
            Setting::Location(location) => {
                let bytes = list_bytes(&location.directory) + list_bytes(&location.repository);
                within("a setting", bytes + location.home.as_ref().map_or(0, String::len), SETTING_BYTES)?;
                self.location = location;
            }
            Setting::Host(name) => self.caller.host = Some(name),
            Setting::Keys(keys) => self.editor.set_keys(keys),
            Setting::KeepBindings => self.editor.keep_bindings(),
            Setting::RecordIndented => self.caller.records_indented = true,
            Setting::Function { name, help } => self.editor.add_function(&name, &help)?,
        }
        Ok(())
    }

    fn set_local_history(&mut self, append: bool, entries: Vec<String>) -> Result<(), Refusal> {
        let kept = if append { self.local_history_bytes } else { 0 };
        let bytes = kept + list_bytes(&entries);
        within("the program's own history list", bytes, limits::LOCAL_HISTORY_BYTES)?;
        if append {
            self.local_history.extend(entries);
        } else {
            self.local_history = entries;
        }
        self.local_history_bytes = bytes;
        Ok(())
    }

    fn status(&self, services: &Services, others: &Others) -> DaemonStatus {
        // The client whose turn it is has been taken out of the list.
        let clients = || others.iter().flatten().map(|client| &**client).chain([self]);
        DaemonStatus {
            pid: std::process::id(),
            version: env!("CARGO_PKG_VERSION").into(),
            socket: services.socket.to_string_lossy().into_owned(),
            data_dir: services.data_dir.as_ref().map(|folder| folder.to_string_lossy().into_owned()),
            uptime_seconds: services.started.elapsed().as_secs(),
            connections: clients().count() as u32,
            reads: clients().filter(|client| client.read.is_some()).count() as u32,
            problems: [services.histories.problems(), services.config.current().mistakes.clone()].concat(),
        }
    }
}

fn list_bytes(entries: &[String]) -> usize {
    entries.iter().map(|entry| entry.len() + size_of::<String>()).sum()
}

fn tokens(tokens: editd_tokenizer::Tokens) -> Event {
    let status = match tokens.status {
        Status::Complete => TokenStatus::Complete,
        Status::OpenSingleQuote => TokenStatus::OpenSingleQuote,
        Status::OpenDoubleQuote => TokenStatus::OpenDoubleQuote,
        Status::Continued => TokenStatus::Continued,
    };
    let (cursor_word, cursor_offset) = (tokens.cursor_word as u32, tokens.cursor_offset as u32);
    Event::Tokens(Tokens { status, argv: tokens.argv, cursor_word, cursor_offset })
}
