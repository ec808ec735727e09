import { Module } from '@nestjs/common';
import { CalibrationModule } from './calibration/calibration.module';
import { FrontEndModule } from './front-end/front-end.module';
import type { GrpcApp } from './grpc-server';
import { LinkModule } from './link/link.module';
import { TimingModule } from './timing/timing.module';

const frontEnd = FrontEndModule.local();

@Module({ imports: [TimingModule, CalibrationModule, frontEnd, LinkModule.local(frontEnd)] })
class AllInOneModule {}

/** All four services on one port, calling each other directly. */
export const allInOne: GrpcApp = {
  module: AllInOneModule,
  services: ['TimingService', 'CalibrationService', 'FrontEndService', 'LinkService'],
};
