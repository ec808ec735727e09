export { calibrationModule } from './calibration.module';
export { frontEndModule } from './front-end/front-end.module';
export { serveGrpc, runService } from './grpc-server';
export { linkModule } from './link/link.module';
export { allInOneModules } from './all-in-one';
export { timingModule } from './timing.module';
