// A queue on the device. The commands in it belong to the launch that enqueued them, so it is little more than a size.
import type { Context } from './context.ts';
import type { Device } from './device.ts';
import { Queue } from './queue.ts';

export class DeviceQueue extends Queue {
  static override readonly noun = 'a device queue';
  readonly size: number;

  constructor(context: Context, device: Device, properties: number, propertyList: readonly number[], size: number) {
    super(context, device, properties, propertyList);
    this.size = size;
  }

  protected override destroy(): void {
    const { defaultQueues } = this.context;
    for (const [device, queue] of defaultQueues) if (queue === this) defaultQueues.delete(device);
    super.destroy();
  }
}
