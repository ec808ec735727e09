import { AccessError, UnavailableError } from '@scantwin/diagnostics';
import { connectBoard, type ConnectOptions } from './remote-board';
import { stackStatus } from './status';

const STAGES = ['analog-front-end', 'timing-generator', 'calibration-controller', 'lvds-link'];

/** Throws unless all four services answer, each at its own address. */
export async function checkServices(services: ConnectOptions): Promise<void> {
  const found = await stackStatus(services.address, services);
  const error = found.find((service) => service.error)?.error;
  if (error) throw new UnavailableError(error);
  const missing = STAGES.find((stage) => !found.some(({ name }) => name === stage));
  if (missing) throw new AccessError(`the address given for ${missing} is some other service's: check it`);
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
