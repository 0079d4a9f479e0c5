//! Collects the diagnostics of one pass, so that reading goes on after an error.

use strongline_model::Origin;

use crate::text::Text;
use crate::{Diagnostic, ReadError, Severity, limits};

#[derive(Default)]
pub(crate) struct Reporter {
    diagnostics: Vec<Diagnostic>,
    /// Takes the help for a diagnostic that is past the number shown.
    discarded: Option<Diagnostic>,
    errors: usize,
    warnings: usize,
    model_size: usize,
    /// Why errors are only warnings for now.
    excuse: Option<String>,
}

impl Reporter {
    pub fn error(&mut self, origin: &Origin, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Error, Some(origin), message)
    }

    pub fn warning(&mut self, origin: &Origin, message: impl Into<String>) -> &mut Diagnostic {
        self.report(Severity::Warning, Some(origin), message)
    }

    /// Reports an error, and gives nothing.
    pub fn fail<T>(&mut self, origin: &Origin, message: impl Into<String>) -> Option<T> {
        self.error(origin, message);
        None
    }

    pub fn report(
        &mut self,
        severity: Severity,
        origin: Option<&Origin>,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        let (severity, message) = match &self.excuse {
            Some(excuse) if severity == Severity::Error => {
                (Severity::Warning, format!("{} ({excuse})", message.into()))
            }
            _ => (severity, message.into()),
        };
        let diagnostic = Diagnostic::new(severity, origin.cloned(), message);
        // What was left out of a model past its size would seem to be missing.
        if self.model_size > limits::MODEL_SIZE {
            return self.discarded.insert(diagnostic);
        }
        let (count, most) = match severity {
            Severity::Error => (&mut self.errors, limits::ERRORS),
            Severity::Warning | Severity::Note => (&mut self.warnings, limits::WARNINGS),
        };
        *count += 1;
        if *count > most { self.discarded.insert(diagnostic) } else { self.diagnostics.push_mut(diagnostic) }
    }

    /// Reads a part of the model. With an `excuse`, which says why nothing depends on it, its errors are warnings.
    pub fn excusing<T>(&mut self, excuse: Option<String>, read: impl FnOnce(&mut Self) -> T) -> T {
        self.excuse = excuse;
        let part = read(self);
        self.excuse = None;
        part
    }

    /// The places of the errors that are shown.
    pub fn error_places(&self) -> impl Iterator<Item = &Origin> {
        let errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
        errors.filter_map(|error| error.origin.as_ref())
    }

    /// Gives `help` to the latest diagnostic at `origin`.
    pub fn help_at(&mut self, origin: &Origin, help: &str) {
        if let Some(diagnostic) = self.diagnostics.iter_mut().rfind(|each| each.origin.as_ref() == Some(origin)) {
            diagnostic.help(help);
        }
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Whether further errors would not be shown, so that looking for them is wasted.
    pub fn is_full(&self) -> bool {
        self.errors > limits::ERRORS || self.model_size > limits::MODEL_SIZE
    }

    /// Whether further warnings would not be shown.
    pub fn has_enough_warnings(&self) -> bool {
        self.warnings > limits::WARNINGS
    }

    /// Books `size` more parts of the model, and gives nothing once they are too many.
    pub fn grow(&mut self, origin: &Origin, size: usize) -> Option<()> {
        let grown = self.model_size.saturating_add(size);
        if grown > limits::MODEL_SIZE {
            self.excuse = None;
            let parts = "values, transitions, parameters and constraint terms";
            self.error(origin, format!("the model is past the limit of {} {parts}", limits::MODEL_SIZE));
        }
        self.model_size = grown;
        (grown <= limits::MODEL_SIZE).then_some(())
    }

    /// What was read and the warnings, or the errors.
    pub fn finish<T>(self, texts: &[Text], read: Option<T>) -> Result<(T, Vec<Diagnostic>), ReadError> {
        let read = read.filter(|_| self.errors == 0);
        let diagnostics = self.into_diagnostics(texts);
        match read {
            Some(read) => Ok((read, diagnostics)),
            None => Err(ReadError { diagnostics }),
        }
    }

    /// Errors and then warnings, in the order of their places, each with its source line.
    pub fn into_diagnostics(mut self, texts: &[Text]) -> Vec<Diagnostic> {
        self.diagnostics.sort_by(|one, other| one.origin.cmp(&other.origin));
        self.diagnostics.dedup();
        texts.iter().for_each(|text| self.quote(text));
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        for (count, most, noun) in
            [(self.errors, limits::ERRORS, "errors"), (self.warnings, limits::WARNINGS, "warnings")]
        {
            if count > most {
                self.diagnostics.push(Diagnostic::new(
                    Severity::Note,
                    None,
                    format!("only the first {most} {noun} are shown"),
                ));
            }
        }
        self.diagnostics
    }

    /// Gives its line to each diagnostic in `text`. They are in order, so one pass over the lines will do.
    fn quote(&mut self, text: &Text) {
        let mut lines = text.content.split('\n').zip(1..).peekable();
        for diagnostic in &mut self.diagnostics {
            let Some(origin) = diagnostic.origin.as_ref().filter(|origin| origin.file == text.file) else { continue };
            while lines.next_if(|(_, number)| *number < origin.line).is_some() {}
            if let Some((line, _)) = lines.peek() {
                diagnostic.quote(line, origin.column as usize);
            }
        }
    }
}
