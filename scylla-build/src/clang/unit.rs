//! One parsed C file.
//!
//! The `unsafe` blocks pass libclang the handles that a `Unit` owns until it is dropped.

use std::ffi::CString;
use std::ptr::null_mut;

use clang_sys::*;

use super::cursor::{Cursor, FileKey, Location, Position, owned_string};
use super::load::Libclang;

pub struct Unit {
    index: CXIndex,
    raw: CXTranslationUnit,
}

pub struct Request<'a> {
    pub path: &'a str,
    pub arguments: &'a [String],
    /// Paths and contents that take the place of the file system's.
    pub virtual_files: &'a [(String, &'a [u8])],
    pub skip_bodies: bool,
}

pub struct File<'u> {
    pub key: FileKey,
    pub path: String,
    /// With links and `..` resolved. Empty for a virtual file.
    pub real_path: String,
    pub bytes: &'u [u8],
}

pub struct Error {
    pub message: String,
    pub position: Position,
    pub notes: Vec<String>,
}

impl Unit {
    /// `None` when clang could not even start: bad arguments, or no such file.
    pub fn parse(_loaded: &Libclang, request: &Request) -> Option<Unit> {
        let path = CString::new(request.path).ok()?;
        let (mut arguments, mut names) = (Vec::new(), Vec::new());
        for argument in request.arguments {
            arguments.push(CString::new(argument.as_str()).ok()?);
        }
        for (name, _) in request.virtual_files {
            names.push(CString::new(name.as_str()).ok()?);
        }
        let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
        let mut files = Vec::new();
        for (index, (_, bytes)) in request.virtual_files.iter().enumerate() {
            files.push(CXUnsavedFile {
                Filename: names[index].as_ptr(),
                Contents: bytes.as_ptr().cast(),
                Length: bytes.len() as _,
            });
        }
        let mut options = CXTranslationUnit_DetailedPreprocessingRecord;
        if request.skip_bodies {
            options |= CXTranslationUnit_SkipFunctionBodies;
        }
        unsafe {
            let mut unit = Unit {
                index: clang_createIndex(0, 0),
                raw: null_mut(),
            };
            let status = clang_parseTranslationUnit2(
                unit.index,
                path.as_ptr(),
                pointers.as_ptr(),
                pointers.len() as _,
                files.as_mut_ptr(),
                files.len() as _,
                options,
                &mut unit.raw,
            );
            (status == CXError_Success).then_some(unit)
        }
    }

    pub fn root(&self) -> Cursor<'_> {
        Cursor::new(unsafe { clang_getTranslationUnitCursor(self.raw) })
    }

    pub fn pointer_bytes(&self) -> u64 {
        unsafe {
            let target = clang_getTranslationUnitTargetInfo(self.raw);
            let bits = clang_TargetInfo_getPointerWidth(target);
            clang_TargetInfo_dispose(target);
            bits as u64 / 8
        }
    }

    /// The source and all that it includes.
    pub fn files(&self) -> Vec<File<'_>> {
        extern "C" fn push(file: CXFile, _: *mut CXSourceLocation, _: u32, list: CXClientData) {
            unsafe { &mut *list.cast::<Vec<CXFile>>() }.push(file);
        }
        let mut files: Vec<CXFile> = Vec::new();
        unsafe { clang_getInclusions(self.raw, push, (&raw mut files).cast()) };
        let describe = |file: CXFile| unsafe {
            let mut length = 0;
            let contents = clang_getFileContents(self.raw, file, &mut length);
            File {
                key: file as FileKey,
                path: owned_string(clang_getFileName(file)),
                real_path: owned_string(clang_File_tryGetRealPathName(file)),
                bytes: match contents.is_null() {
                    true => &[],
                    false => std::slice::from_raw_parts(contents.cast(), length),
                },
            }
        };
        files.into_iter().map(describe).collect()
    }

    /// Whether the preprocessor left out that part of one of [`Self::files`] each time it read it.
    pub fn always_skips(&self, file: FileKey, offset: u32) -> bool {
        let position = Position { file, offset };
        let position_of = |location| Location::new(location).written();
        let skips = unsafe {
            let list = clang_getAllSkippedRanges(self.raw);
            let skips = (0..(*list).count as usize).filter(|&index| {
                let range = *(*list).ranges.add(index);
                (position_of(clang_getRangeStart(range))..position_of(clang_getRangeEnd(range)))
                    .contains(&position)
            });
            let skips = skips.count();
            clang_disposeSourceRangeList(list);
            skips
        };
        skips >= self.files().iter().filter(|it| it.key == file).count()
    }

    /// The tokens in the first `length` bytes of one of [`Self::files`], with their offsets.
    pub fn tokens(&self, file: FileKey, length: u32) -> Vec<(u32, String)> {
        let at = |offset| unsafe { clang_getLocationForOffset(self.raw, file as CXFile, offset) };
        self.root()
            .tokens_in(unsafe { clang_getRange(at(0), at(length)) })
    }

    /// Whether one of [`Self::files`] was found as a system header.
    #[cfg(feature = "opaque")]
    pub fn is_system(&self, file: FileKey) -> bool {
        let start = unsafe { clang_getLocationForOffset(self.raw, file as CXFile, 0) };
        Location::new(start).is_in_system_header()
    }

    pub fn errors(&self) -> Vec<Error> {
        let mut errors = Vec::new();
        unsafe {
            for index in 0..clang_getNumDiagnostics(self.raw) {
                let diagnostic = clang_getDiagnostic(self.raw, index);
                if clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error {
                    let notes = clang_getChildDiagnostics(diagnostic);
                    let note = |index| {
                        owned_string(clang_getDiagnosticSpelling(clang_getDiagnosticInSet(
                            notes, index,
                        )))
                    };
                    errors.push(Error {
                        message: owned_string(clang_getDiagnosticSpelling(diagnostic)),
                        position: Location::new(clang_getDiagnosticLocation(diagnostic)).written(),
                        notes: (0..clang_getNumDiagnosticsInSet(notes)).map(note).collect(),
                    });
                }
                clang_disposeDiagnostic(diagnostic);
            }
        }
        errors
    }
}

impl Drop for Unit {
    fn drop(&mut self) {
        unsafe {
            if !self.raw.is_null() {
                clang_disposeTranslationUnit(self.raw);
            }
            clang_disposeIndex(self.index);
        }
    }
}
