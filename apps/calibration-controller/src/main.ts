import { CalibrationModule, runService } from '@scantwin/grpc-services';

await runService({
  name: 'calibration-controller',
  module: CalibrationModule,
  services: ['CalibrationService'],
  usualPorts: { grpc: 50054, metrics: 9464 },
});
