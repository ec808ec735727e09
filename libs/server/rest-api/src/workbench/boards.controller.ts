import {
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  Inject,
  Param,
  Post,
  Put,
  Query,
  StreamableFile,
} from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { CommandAnswer, Convergence, LiveBoardView, Reading } from '@scantwin/api-types';
import { ApiArguments } from '../openapi/api-arguments.decorator';
import { LiveBoards } from './live-boards';
import {
  type CommandRequest,
  commandRequest,
  type FieldRequest,
  fieldRequest,
  type OpenRequest,
  openRequest,
  type SetupQuery,
  setupQuery,
} from './requests';

@Controller('v1/boards')
@ApiArguments()
export class BoardsController {
  constructor(@Inject(LiveBoards) private readonly boards: LiveBoards) {}

  @Post()
  @ApiOperation({ summary: "Open a live board, and run its preset's bring-up and calibration" })
  @ApiCreatedResponse({
    description: 'Its `id`, its `fields` and the `calibration`',
    schema: { type: 'object' },
  })
  openBoard(@Body({ schema: openRequest }) options: OpenRequest): Promise<LiveBoardView> {
    return this.boards.open(options);
  }

  @Delete(':id')
  @HttpCode(204)
  @ApiOperation({ summary: 'Close a live board' })
  @ApiNoContentResponse({ description: 'It is not open' })
  closeBoard(@Param('id') id: string): Promise<void> {
    return this.boards.close(id);
  }

  @Post(':id/commands')
  @HttpCode(200)
  @ApiOperation({ summary: 'Run a console command' })
  @ApiOkResponse({ description: "`diagnostics`, and a read's `value`", schema: { type: 'object' } })
  runCommand(
    @Param('id') id: string,
    @Body({ schema: commandRequest }) { command }: CommandRequest,
  ): Promise<CommandAnswer> {
    return this.boards.use(id, (board) => board.command(command));
  }

  @Put(':id/fields/:name')
  @ApiOperation({ summary: "Write a field's code" })
  @ApiOkResponse({ description: '`diagnostics`', schema: { type: 'object' } })
  setField(
    @Param('id') id: string,
    @Param('name') name: string,
    @Body({ schema: fieldRequest }) { code, unlock }: FieldRequest,
  ): Promise<CommandAnswer> {
    return this.boards.use(id, (board) => board.setField(name, code, unlock));
  }

  @Post(':id/readings')
  @HttpCode(200)
  @ApiOperation({ summary: 'Let six lines pass, and look at the board' })
  @ApiOkResponse({
    description:
      '`inputs` with `codes` and `histogram`; `fields`, `waveform`, `input`, `faults` and `diagnostics`',
    schema: { type: 'object' },
  })
  takeReading(@Param('id') id: string): Promise<Reading> {
    return this.boards.use(id, (board) => board.read());
  }

  @Post(':id/calibrations')
  @HttpCode(200)
  @ApiOperation({ summary: "Run the preset's calibration" })
  @ApiOkResponse({
    description: '`inputs` with `black` and `white` levels at each of `lines`; `diagnostics`',
    schema: { type: 'object' },
  })
  calibrate(@Param('id') id: string): Promise<Convergence> {
    return this.boards.use(id, (board) => board.calibrate());
  }

  @Get(':id/setup')
  @ApiOperation({ summary: 'What has been done to the board' })
  @ApiOkResponse({ description: 'A console script or a C table', content: { 'text/plain': {} } })
  async getSetup(
    @Param('id') id: string,
    @Query({ schema: setupQuery }) { format }: SetupQuery,
  ): Promise<StreamableFile> {
    const text = await this.boards.use(id, (board) => board.export(format));
    return new StreamableFile(Buffer.from(text), { type: 'text/plain; charset=utf-8' });
  }
}
