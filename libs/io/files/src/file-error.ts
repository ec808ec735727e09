import { InputError, messageOf, RunError } from '@scantwin/diagnostics';

const USERS_MISTAKES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'a file is in the way',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'the name is too long',
};

/** A file system's error in plain words, as bad input if the path is to blame. */
export function fileError(action: string, path: string, error: unknown): Error {
  if (error instanceof InputError || error instanceof RunError) return error;
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? '';
  const start = `cannot ${action} ${path}`;
  if (code in USERS_MISTAKES) return new InputError(`${start}: ${USERS_MISTAKES[code]}`);
  // libvips gives only the words, and Node 20 has no name for EDQUOT.
  const isFull =
    code === 'ENOSPC' || /no space left|quota exceeded|EDQUOT|system error -122/i.test(messageOf(error));
  return new RunError(`${start}: ${isFull ? 'the disk is full' : messageOf(error)}`, { cause: error });
}
