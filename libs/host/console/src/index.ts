export { commands } from './commands';
export { type ConnectionOptions, serveConnection } from './connection';
export { answerJson, answerText } from './format';
export { complete } from './grammar';
export { parseHertz } from './numbers';
export { type Answer, checkScript, ConsoleSession, SCRIPT_LIMITS, type SessionOptions } from './session';
export { StartUpWatch } from './start-up-watch';
