import { calibrationModule, runService } from '@scantwin/grpc-services';

await runService('calibration-controller', { grpc: 50054, metrics: 9464 }, calibrationModule);
