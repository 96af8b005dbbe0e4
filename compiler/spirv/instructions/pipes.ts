// Pipes. The library takes the size of a packet after its address, and has no use for its alignment.
import { int32 } from '../../ir/constants.ts';
import { callFor, callLibrary } from '../library.ts';
import { type Handlers, handlersFor } from '../site.ts';
import { groupPrefix } from './groups.ts';

/** The library function, and how many operands it takes. */
const FUNCTIONS: Record<string, readonly [string, number]> = {
  ReadPipe: ['read_pipe', 3],
  WritePipe: ['write_pipe', 3],
  ReservedReadPipe: ['read_pipe', 5],
  ReservedWritePipe: ['write_pipe', 5],
  ReserveReadPipePackets: ['reserve_read_pipe', 2],
  ReserveWritePipePackets: ['reserve_write_pipe', 2],
  CommitReadPipe: ['commit_read_pipe', 2],
  CommitWritePipe: ['commit_write_pipe', 2],
  GetNumPipePackets: ['get_pipe_num_packets', 1],
  GetMaxPipePackets: ['get_pipe_max_packets', 1],
};

const GROUP_FUNCTIONS = {
  GroupReserveReadPipePackets: 'reserve_read_pipe',
  GroupReserveWritePipePackets: 'reserve_write_pipe',
  GroupCommitReadPipe: 'commit_read_pipe',
  GroupCommitWritePipe: 'commit_write_pipe',
};

export const PIPES: Handlers = {
  ...handlersFor(FUNCTIONS, (site, [name, count]) => callFor(site, name, site.operands().slice(0, count))),
  ...handlersFor(GROUP_FUNCTIONS, (site, name) =>
    callFor(site, `${groupPrefix(site)}_${name}`, site.operands(1).slice(0, 2)),
  ),
  IsValidReserveId(site) {
    const { builder } = site;
    // In clang's headers, `CLK_NULL_RESERVE_ID` has every bit set.
    const isNotNull = builder.compare('ne', site.value(0), int32(-1));
    return builder.binary('and', isNotNull, callLibrary(site, 'is_valid_reserve_id', site.operands()));
  },
};
