import { frontEndModule, runService } from '@scantwin/grpc-services';

await runService('analog-front-end', { grpc: 50051, metrics: 9461 }, frontEndModule);
