export { commands } from './commands';
export { type ConnectionOptions, serveConnection, socketLines } from './connection';
export { answerJson, answerText } from './format';
export { complete } from './grammar';
export { parseHertz, parseSeconds } from './numbers';
export { type Answer, ConsoleSession, SCRIPT_LIMITS } from './session';
