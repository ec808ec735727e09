import { Module } from '@nestjs/common';
import { JobsModule } from '../jobs/jobs.module';
import { SystemController } from './system.controller';

@Module({ imports: [JobsModule], controllers: [SystemController] })
export class SystemModule {}
