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
  Req,
  Res,
  StreamableFile,
  UseGuards,
} from '@nestjs/common';
import { ApiCreatedResponse, ApiNoContentResponse, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type {
  CommandAnswer,
  Convergence,
  FrameView,
  LiveBoardView,
  Reading,
  SetupAnswer,
  Statistics,
} from '@scantwin/api-types';
import { RunError } from '@scantwin/diagnostics';
import { type Job, Jobs, jobSchema } from '@scantwin/jobs';
import type { Request, Response } from 'express';
import { FILE_CONTENT } from '../jobs/files';
import { ImageUploadGuard } from '../jobs/image-upload.guard';
import { ApiArguments } from '../openapi/api-arguments.decorator';
import { boardOptionsOf, chartOr, setupFrom } from './given-files';
import { LiveBoards } from './live-boards';
import {
  type CloseQuery,
  closeQuery,
  type CommandRequest,
  commandRequest,
  type FieldRequest,
  fieldRequest,
  type LoadQuery,
  loadQuery,
  type NameQuery,
  nameQuery,
  type OpenRequest,
  openRequest,
  type ReadingQuery,
  readingQuery,
  type SetupQuery,
  setupQuery,
  type StatisticsQuery,
  statisticsQuery,
} from './requests';

/** Aborts if the client goes before it has its answer. */
function clientGone(response: Response): AbortSignal {
  const gone = new AbortController();
  const abort = (): void => gone.abort(new RunError('the client has gone'));
  if (response.closed) abort();
  else response.once('close', abort);
  return gone.signal;
}

@Controller('v1/boards')
@ApiArguments()
export class BoardsController {
  constructor(
    @Inject(LiveBoards) private readonly boards: LiveBoards,
    @Inject(Jobs) private readonly jobs: Jobs,
  ) {}

  @Post()
  @ApiOperation({ summary: "Open a live board, and run its preset's bring-up and calibration" })
  @ApiCreatedResponse({
    description: 'Its `id`, its `fields`, its `registers` and the `calibration`',
    schema: { type: 'object' },
  })
  openBoard(@Body({ schema: openRequest }) { bringUp, ...given }: OpenRequest): Promise<LiveBoardView> {
    return this.boards.open(boardOptionsOf(given), bringUp);
  }

  @Get(':id')
  @ApiOperation({ summary: 'Find a live board again' })
  @ApiOkResponse({
    description: 'What opening it gave, with the latest `calibration`',
    schema: { type: 'object' },
  })
  getBoard(@Param('id') id: string): Promise<LiveBoardView> {
    return this.boards.use(id, (board) => board.view);
  }

  @Delete(':id')
  @HttpCode(204)
  @ApiOperation({ summary: 'Close a live board' })
  @ApiNoContentResponse({ description: 'It is closed, or will be' })
  async closeBoard(
    @Param('id') id: string,
    @Query({ schema: closeQuery }) { afterSeconds }: CloseQuery,
  ): Promise<void> {
    if (afterSeconds > 0) this.boards.closeUnlessUsed(id, afterSeconds);
    else await this.boards.close(id);
  }

  @Post(':id/commands')
  @HttpCode(200)
  @ApiOperation({ summary: 'Run a console command. A wait is undone if the client goes before it ends' })
  @ApiOkResponse({ description: "`diagnostics`, and a read's `value`", schema: { type: 'object' } })
  runCommand(
    @Param('id') id: string,
    @Body({ schema: commandRequest }) { command }: CommandRequest,
    @Res({ passthrough: true }) response: Response,
  ): Promise<CommandAnswer> {
    const gone = clientGone(response);
    return this.boards.use(id, (board) => board.command(command, gone));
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

  @Put(':id/registers/:name')
  @ApiOperation({ summary: 'Write a whole register, by its name or its address' })
  @ApiOkResponse({ description: '`diagnostics`', schema: { type: 'object' } })
  setRegister(
    @Param('id') id: string,
    @Param('name') name: string,
    @Body({ schema: fieldRequest }) { code, unlock }: FieldRequest,
  ): Promise<CommandAnswer> {
    return this.boards.use(id, (board) => board.setRegister(name, code, unlock));
  }

  @Post(':id/readings')
  @HttpCode(200)
  @ApiOperation({ summary: 'Let some lines pass, and look at the board' })
  @ApiOkResponse({
    description:
      '`inputs` with `codes` and `histogram`; `picture`, `registers`, `fields`, `measures`, `timing`, `waveform`, `input`, `faults` and `diagnostics`',
    schema: { type: 'object' },
  })
  takeReading(
    @Param('id') id: string,
    @Query({ schema: readingQuery }) { lines }: ReadingQuery,
  ): Promise<Reading> {
    return this.boards.use(id, (board) => board.read(lines));
  }

  @Get(':id/statistics')
  @ApiOperation({ summary: "Measure some pixels of the latest reading's lines" })
  @ApiOkResponse({
    description:
      '`inputs` with `mean`, `sigma`, `minimum`, `maximum`, `noise` and `histogram`; `firstCode` and `binCodes`',
    schema: { type: 'object' },
  })
  getStatistics(
    @Param('id') id: string,
    @Query({ schema: statisticsQuery }) { from, to }: StatisticsQuery,
  ): Promise<Statistics> {
    return this.boards.use(id, (board) => board.statistics(from, to));
  }

  @Get(':id/frames')
  @ApiOperation({ summary: 'The latest serial frames' })
  @ApiOkResponse({ description: '`frames`, the oldest first', schema: { type: 'object' } })
  getFrames(@Param('id') id: string): Promise<{ frames: FrameView[] }> {
    return this.boards.use(id, (board) => ({ frames: board.frameLog.latest }));
  }

  @Post(':id/scans')
  @UseGuards(ImageUploadGuard)
  @ApiOperation({
    summary: 'Submit a job that scans an image, or with no body the test chart, on a copy of the board',
    requestBody: { required: false, content: FILE_CONTENT },
  })
  @ApiCreatedResponse({ description: 'The new job', standardSchema: jobSchema })
  async scanWithBoard(
    @Param('id') id: string,
    @Query({ schema: nameQuery }) query: NameQuery,
    @Req() request: Request,
  ): Promise<Job> {
    const settings = await this.boards.use(id, (board) => board.jobSettings());
    const { name, bytes } = await chartOr(request, query);
    return (await this.jobs.submit({ ...settings, name }, bytes)).job;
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

  @Post(':id/setup')
  @HttpCode(200)
  @ApiOperation({
    summary:
      'Run a script, a register list or a capture on the board. The query takes the options of `scantwin check`',
    requestBody: { required: true, content: FILE_CONTENT },
  })
  @ApiOkResponse({
    description: "The file's `form`, `notes` on how it was read, and `diagnostics`, each with its `fileLine`",
    schema: { type: 'object' },
  })
  async loadSetup(
    @Param('id') id: string,
    @Query({ schema: loadQuery }) query: LoadQuery,
    @Req() request: Request,
    @Res({ passthrough: true }) response: Response,
  ): Promise<SetupAnswer> {
    const gone = clientGone(response);
    const setup = await setupFrom(request, query);
    return this.boards.use(id, (board) => board.load(setup, gone));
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
