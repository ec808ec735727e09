import { Module } from '@nestjs/common';
import { SampleCounts } from './sample-counts';
import { StatusController } from './status.controller';

@Module({ controllers: [StatusController], providers: [SampleCounts], exports: [SampleCounts] })
export class StatusModule {}
