export { allInOne } from './all-in-one.module';
export { CalibrationModule } from './calibration/calibration.module';
export { FrontEndModule } from './front-end/front-end.module';
export { runService, serveGrpc } from './grpc-server';
export { LinkModule } from './link/link.module';
export { TimingModule } from './timing/timing.module';
