export { makeCertificate } from './certificate';
export { describeWith } from './needs';
export { BIN, runProgram, scantwin, scratchFolder } from './programs';
export { type Server, startServer, until } from './servers';
export { AWKWARD_NUMBERS, AWKWARD_WORDS, fuzzRuns, mutatedData, mutatedText, unlessRefused } from './fuzz';
export { photograph } from './photograph';
