import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { Controller, Get, NotFoundException, Req, Res } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiParam } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { DASHBOARD_FILES } from './dashboard-files';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

function sendDashboardFile(request: Request, response: Response): void {
  const name = DASHBOARD_FILES.get(request.path);
  if (name === undefined) throw new NotFoundException(`Cannot ${request.method} ${request.originalUrl}`);
  const dist = process.env.SCANTWIN_DIST ?? fileURLToPath(new URL('.', import.meta.url));
  response
    .set({ 'content-security-policy': POLICY, 'referrer-policy': 'same-origin', 'cache-control': 'no-cache' })
    .sendFile(name, { root: path.join(dist, 'dashboard') });
}

@Controller()
export class DashboardController {
  @Get()
  @ApiOperation({ summary: 'The dashboard', security: [] })
  @ApiOkResponse({ description: 'HTML' })
  getDashboard(@Req() request: Request, @Res() response: Response): void {
    sendDashboardFile(request, response);
  }

  @Get('dashboard/:name')
  @ApiOperation({ summary: "The dashboard's main.js, main.css, icon.svg or licences.txt", security: [] })
  @ApiParam({ name: 'name', type: String })
  @ApiOkResponse({ description: 'The file' })
  getDashboardFile(@Req() request: Request, @Res() response: Response): void {
    sendDashboardFile(request, response);
  }
}
