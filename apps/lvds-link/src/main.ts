import { linkModule, runService } from '@scantwin/grpc-services';

await runService('lvds-link', { grpc: 50052, metrics: 9462 }, linkModule);
