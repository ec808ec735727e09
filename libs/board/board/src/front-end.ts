import { checkHostTiming } from '@scantwin/chips';
import { InputError } from '@scantwin/diagnostics';
import { type Action, checkAction, type Outcome } from './actions';
import type { CodeBatch } from './block-job';
import { checkListen, type ListenOptions } from './board';
import { watchLines } from './calibration-watch';
import type { BoardInfo } from './info';
import type { FrontEndPorts } from './line-run';
import { isMotorPin, Motion } from './motion';
import { diagnosticOf, peek, runUntil } from './outside-time';
import { pulsePin, setClock, setPin } from './pins';
import { selectChip } from './several/chip-group';
import { type BoardState, copyOfSetup, powerUpState } from './state';
import { Timeline } from './timeline';
import { noteNewInput } from './travel-watch';

/** The one owner of a board's state: its registers, its serial port and its time. */
export class FrontEnd {
  private timeline: Timeline;

  constructor(
    info: BoardInfo,
    private readonly ports: FrontEndPorts,
  ) {
    this.timeline = new Timeline(info, powerUpState(info), ports);
  }

  /** A restore changes it. */
  get info(): BoardInfo {
    return this.timeline.info;
  }

  async perform(actions: readonly Action[], signal?: AbortSignal): Promise<Outcome[]> {
    actions.forEach(checkAction);
    const outcomes: Outcome[] = [];
    for (const action of actions) {
      const explain =
        action.kind === 'wait' || action.kind === 'skip' || action.kind === 'until'
          ? watchLines(this.timeline.core)
          : undefined;
      const { group } = this.timeline;
      const acted = group?.act(action) ?? this.act(action, signal);
      const result = acted instanceof Promise ? await acted : acted;
      this.timeline.motion?.catchUp();
      const shared = action.kind === 'inspect' ? group?.inspect() : undefined;
      const found = this.timeline.core.log.take();
      outcomes.push(Object.assign({ frames: [], diagnostics: explain?.(found) ?? found }, result, shared));
    }
    return outcomes;
  }

  /** The ADC's codes for the next `lines` lines, as far as the link would carry them. */
  codes(lines: number, options: ListenOptions = {}): AsyncGenerator<CodeBatch> {
    checkListen(lines, options);
    return this.capture(lines, options.blockSamples);
  }

  private async *capture(lines: number, blockSamples?: number): AsyncGenerator<CodeBatch> {
    const explain = watchLines(this.timeline.core);
    for await (const batch of this.timeline.capture(lines, blockSamples))
      yield { ...batch, diagnostics: explain(batch.diagnostics) };
  }

  private act(
    action: Action,
    signal?: AbortSignal,
  ): Partial<Outcome> | void | Promise<Partial<Outcome> | void> {
    const { timeline } = this;
    const { core, bus, faults, state, info } = timeline;
    switch (action.kind) {
      case 'select':
        return selectChip(core, action.chip);
      case 'frame':
        return { frames: [bus.frame(action.bits, action.samplesMode0)] };
      case 'write':
        return bus.access(action.page, action.address, action.value);
      case 'read':
        return bus.access(action.page, action.address);
      case 'pin':
        if (timeline.motion && isMotorPin(action.name))
          return timeline.motion.setPin(action.name, action.level);
        return setPin(core, action.name, action.level);
      case 'pulse':
        if (timeline.motion && isMotorPin(action.name)) return timeline.motion.pulsePin(action.name);
        return pulsePin(core, action.name);
      case 'move':
        return new Motion(core).move(action);
      case 'stop':
        return new Motion(core).stop();
      case 'carriage':
        return { carriage: new Motion(core).status() };
      case 'clock':
        return setClock(core, action.hz);
      case 'line':
        change(state, { hostLinePixels: action.pixels });
        return core.remember('timing');
      case 'timing':
        change(state, {
          hostTiming: { ...state.hostTiming, [checkHostTiming(action.name, action.value)]: action.value },
        });
        return core.remember('timing');
      case 'input':
        noteNewInput(core);
        return change(state, { input: action.input, cursor: { ...state.cursor, pageLine: 0 } });
      case 'wait':
        return timeline.wait(action.seconds, signal);
      case 'skip':
        return timeline.skip(action.lines, signal);
      case 'until': {
        const moved = action.isPreview ? new Timeline(info, structuredClone(state), this.ports) : timeline;
        return runUntil(moved, action.picoseconds, action.withEdges ?? false, this.ports.kernels);
      }
      case 'peek':
        return { status: peek(timeline) };
      case 'report':
        return core.log.add(diagnosticOf(action.report));
      case 'fault':
        return faults.arm(action.fault);
      case 'clear-faults':
        return faults.clear();
      case 'save':
        return import('./snapshot').then(({ encodeSnapshot }) => ({ snapshot: encodeSnapshot(info, state) }));
      case 'restore':
        return this.restore(action.snapshot);
      case 'inspect':
        core.log.add(...core.historyDiagnostics());
        return { setup: copyOfSetup(info, state), ...(state.signal.page && { page: state.signal.page }) };
    }
  }

  private async restore(snapshot: string): Promise<void> {
    const { info, state } = (await import('./snapshot')).decodeSnapshot(snapshot);
    if (info.chip !== this.info.chip)
      throw new InputError(`the snapshot is of an ${info.chip}, and this board has an ${this.info.chip}`);
    this.timeline = new Timeline(info, state, this.ports);
  }
}

const change = (state: BoardState, changes: Partial<BoardState>): void => void Object.assign(state, changes);
