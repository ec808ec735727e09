import { Module } from '@nestjs/common';
import { APP_FILTER, APP_INTERCEPTOR } from '@nestjs/core';
import { CallLog } from './call-log';
import { CallLogInterceptor } from './call-log.interceptor';
import { ErrorFilter } from './error.filter';
import { IDLE_MS, idleMsProvider } from './idle';
import { RequestIdInterceptor } from './request-id.interceptor';
import { Rings } from './rings';

/** What holds for the calls of every service. */
@Module({
  providers: [
    CallLog,
    Rings,
    idleMsProvider,
    { provide: APP_INTERCEPTOR, useClass: RequestIdInterceptor },
    { provide: APP_INTERCEPTOR, useClass: CallLogInterceptor },
    { provide: APP_FILTER, useClass: ErrorFilter },
  ],
  exports: [CallLog, IDLE_MS, Rings],
})
export class CallsModule {}
