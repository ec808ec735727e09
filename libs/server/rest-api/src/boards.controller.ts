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
import type { CommandAnswer, Convergence, LiveBoardView, Reading } from '@scantwin/api-types';
import { LiveBoards } from './workbench';
import { checked } from './errors';
import { commandRequest, fieldRequest, openRequest, setupQuery } from './requests';

@Controller('v1/boards')
export class BoardsController {
  constructor(@Inject(LiveBoards) private readonly boards: LiveBoards) {}

  @Post()
  open(@Body() body: unknown): Promise<LiveBoardView> {
    return this.boards.open(checked(openRequest, body));
  }

  @Delete(':id')
  @HttpCode(204)
  close(@Param('id') id: string): Promise<void> {
    return this.boards.close(id);
  }

  @Post(':id/commands')
  @HttpCode(200)
  command(@Param('id') id: string, @Body() body: unknown): Promise<CommandAnswer> {
    const { command } = checked(commandRequest, body);
    return this.boards.use(id, (board) => board.command(command));
  }

  @Put(':id/fields/:name')
  setField(
    @Param('id') id: string,
    @Param('name') name: string,
    @Body() body: unknown,
  ): Promise<CommandAnswer> {
    const { code, unlock } = checked(fieldRequest, body);
    return this.boards.use(id, (board) => board.setField(name, code, unlock));
  }

  @Post(':id/readings')
  @HttpCode(200)
  read(@Param('id') id: string): Promise<Reading> {
    return this.boards.use(id, (board) => board.read());
  }

  @Post(':id/calibrations')
  @HttpCode(200)
  calibrate(@Param('id') id: string): Promise<Convergence> {
    return this.boards.use(id, (board) => board.calibrate());
  }

  @Get(':id/setup')
  async setup(@Param('id') id: string, @Query() query: unknown): Promise<StreamableFile> {
    const { format } = checked(setupQuery, query);
    const text = await this.boards.use(id, (board) => board.export(format));
    return new StreamableFile(Buffer.from(text), { type: 'text/plain; charset=utf-8' });
  }
}
