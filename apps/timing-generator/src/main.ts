import { runService, timingModule } from '@scantwin/grpc-services';

await runService('timing-generator', { grpc: 50053, metrics: 9463 }, timingModule);
