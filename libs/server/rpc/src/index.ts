export { connectBoard, type ConnectOptions, type RemoteBoard } from './remote-board';
export { checkLink, checkServices } from './check-services';
export { Peer, type PeerOptions } from './peer';
export {
  frontEndStatus,
  problemIn,
  statusOf,
  stackStatus,
  type ServiceStatus,
  type Stage,
  STAGES,
} from './status';
export { toStatus } from './errors';
export { definitionOf, fileDescriptors, type ServiceName } from './schema';
export { incoming, pause, send, type ServerStream } from './streams';
export { ringFolderFrom, ringFolderProblem, sweepRings } from './ring/folder';
export { RingReader } from './ring/reader';
export { RingWriter } from './ring/writer';
export * as actions from './codec/actions';
export * as blocks from './codec/blocks';
export * as setups from './codec/setup';
export * as words from './codec/words';
export { chargeFromWire, chargeToWire } from './codec/charge';
export { diagnosticFromWire, diagnosticToWire } from './codec/diagnostics';
export { RELAY, relayed, type RelayRequest } from './relay';
export type * as Wire from './generated/messages';
export { collectBlocksEagerly } from './garbage';
