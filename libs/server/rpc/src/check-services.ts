import { UnavailableError } from '@scantwin/diagnostics';
import { connectBoard, type ConnectOptions } from './remote-board';
import { problemIn, stackStatus, STAGES } from './status';

/** Throws unless all four services answer, each at its own address. */
export async function checkServices(services: ConnectOptions): Promise<void> {
  const problem = problemIn(await stackStatus(services.address, services), STAGES);
  if (problem !== undefined) throw new UnavailableError(problem);
}

/** Throws unless the link can reach a board on this front end. Opens one for a moment. */
export async function checkLink(services: ConnectOptions): Promise<void> {
  const board = await connectBoard(services);
  try {
    const blocks = board.listen(0)[Symbol.asyncIterator]();
    while (!(await blocks.next()).done);
  } finally {
    await board.close();
  }
}
