import { type CodeBatch, linkEncoder } from '@scantwin/board';
import { type BlockMemory, workspace } from '@scantwin/kernels';
import { type LinkFormat, receive, type WordBlock } from '@scantwin/link';
import { blocks, diagnosticToWire, type RingWriter, type Wire, words } from '@scantwin/rpc';

export type Response = Omit<Wire.CaptureResponse, 'block'> & { block?: words.WireBlock };

const decoded = (block: WordBlock): Wire.DecodedLine[] =>
  receive(block, workspace()).map(({ periodPixels, codes }) => ({
    periodPixels,
    codes: Object.fromEntries(block.format.inputs.map((input, row) => [input, blocks.bytesOf(codes[row])])),
  }));

/** Turns one capture's codes into its responses. */
export class Responses {
  /** The encoder's. Words that will not be packed are made straight in the response's memory. */
  private readonly space = { ...workspace() };
  private readonly scratch = this.space.memory;
  private readonly encode = linkEncoder(this.space);
  private sentFormat: LinkFormat | undefined;
  private sequence = -1;

  constructor(
    private readonly request: Pick<Wire.CaptureRequest__Output, 'checksums' | 'decode'>,
    private readonly ring: RingWriter,
  ) {}

  /** The words stay in `memory` until they are sent. With no memory, the block is lost, and leaves a gap in the sequence. */
  next({ setup, block: codes, diagnostics }: CodeBatch, memory?: BlockMemory, dueSeconds?: number): Response {
    const response: Response = { diagnostics: diagnostics.map(diagnosticToWire) };
    if (codes) this.sequence++;
    if (!codes || !memory) return response;

    const isUnpacked = this.ring.isOpen;
    this.space.memory = isUnpacked ? memory : this.scratch;
    const block = this.encode(setup, codes);
    const wire = isUnpacked
      ? words.toUnpackedWire(block, this.sequence)
      : words.toWire(block, this.sequence, { ...this.space, memory });
    const crc32 = this.request.checksums ? words.checksumOf(wire.planes) : undefined;
    response.block = { ...wire, dueSeconds, crc32 };
    if (block.format !== this.sentFormat) response.format = words.formatToWire(block.format);
    this.sentFormat = block.format;
    if (this.request.decode) response.decoded = decoded(block);
    return response;
  }
}
