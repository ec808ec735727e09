import { Module } from '@nestjs/common';
import { CallsModule } from '../calls/calls.module';
import { StatusModule } from '../status/status.module';
import { CalibrationController } from './calibration.controller';

@Module({ imports: [CallsModule, StatusModule], controllers: [CalibrationController] })
export class CalibrationModule {}
