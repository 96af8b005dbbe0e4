// The platform, its one device, and sub-devices, which are ranges of its threads.
import { getThreading } from '../../schedule/threads.ts';
import { Handle } from './handle.ts';

export class Platform extends Handle {
  static readonly noun = 'the platform';
  static readonly error = 'CL_INVALID_PLATFORM';
  readonly kind = 'platform';

  override release(): void {
    // It lasts as long as the process.
  }
}

interface Partition {
  readonly parent: Device;
  readonly firstThread: number;
  readonly threads: number;
  /** As `clCreateSubDevices` got them. */
  readonly properties: readonly number[];
}

export class Device extends Handle {
  static readonly noun = 'a device';
  static readonly error = 'CL_INVALID_DEVICE';
  readonly kind = 'device';
  /** Absent in the root device, which is never counted or destroyed. */
  readonly partition: Partition | undefined;

  constructor(partition?: Partition) {
    super();
    this.partition = partition;
    partition?.parent.hold();
  }

  get firstThread(): number {
    return this.partition?.firstThread ?? 0;
  }

  get threads(): number {
    return this.partition?.threads ?? getThreading().threads;
  }

  /** Whether this is one of the devices, or a part of one. */
  isAmong(devices: readonly Device[]): boolean {
    return devices.includes(this) || (this.partition?.parent.isAmong(devices) ?? false);
  }

  sharesThreadsWith(other: Device): boolean {
    if (!this.partition || !other.partition) return true;
    return this.firstThread < other.firstThread + other.threads && other.firstThread < this.firstThread + this.threads;
  }

  override retain(): void {
    if (this.partition) super.retain();
  }

  override release(): void {
    if (this.partition) super.release();
  }

  protected override destroy(): void {
    this.partition?.parent.drop();
  }
}

export const PLATFORM = new Platform();
export const ROOT_DEVICE = new Device();
