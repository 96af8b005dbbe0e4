"""Runs the job on standard input (see jobs.ts) on the first native OpenCL device, and writes its result."""
import base64
import json
import os
import statistics
import sys
import time
import warnings

import pyopencl as cl

warnings.simplefilter("ignore")
context = cl.Context(cl.get_platforms()[0].get_devices()[:1])
queue = cl.CommandQueue(context)
COPY = cl.mem_flags.READ_WRITE | cl.mem_flags.COPY_HOST_PTR


def create(arg):
    kind = arg["kind"]
    if kind == "local":
        return cl.LocalMemory(arg["size"])
    if kind == "sampler":
        addressing = getattr(cl.addressing_mode, arg["addressing"])
        return cl.Sampler(context, arg["normalized"], addressing, getattr(cl.filter_mode, arg["filter"]))
    if kind == "image":
        form = cl.ImageFormat(getattr(cl.channel_order, arg["order"]), getattr(cl.channel_type, arg["channel"]))
        return cl.Image(context, COPY, form, shape=(arg["width"], arg["height"]), hostbuf=arg["bytes"])
    if kind == "buffer":
        return cl.Buffer(context, COPY, hostbuf=arg["bytes"])
    return arg.get("bytes")


def read(arg, memory):
    if arg["kind"] not in ("buffer", "image"):
        return b""
    data = bytearray(len(arg["bytes"]))
    area = {"origin": (0, 0), "region": (arg["width"], arg["height"])} if arg["kind"] == "image" else {}
    cl.enqueue_copy(queue, data, memory, **area)
    return data


def sample(call, seconds, at_least):
    times, end = [], time.perf_counter() + seconds
    while len(times) < at_least or time.perf_counter() < end:
        start = time.perf_counter()
        call()
        times.append(1000 * (time.perf_counter() - start))
    return times


def run_launch(program, launch, timed):
    kernel = cl.Kernel(program, launch["kernel"])
    values = [create(arg) for arg in launch["args"]]
    for index, value in enumerate(values):
        kernel.set_arg(index, value)

    def run():
        cl.enqueue_nd_range_kernel(queue, kernel, launch["global"], launch.get("local"), launch.get("offset"))
        queue.finish()

    start = time.process_time()
    run()
    result = {"cpuMilliseconds": 1000 * (time.process_time() - start)}
    result["memories"] = [read(arg, value) for arg, value in zip(launch["args"], values)]
    if timed:
        sample(run, 0.12, 2)
        result["milliseconds"] = statistics.median(sample(run, 0.2, 5))
    return result


def run_job(job):
    program = cl.Program(context, job["source"])
    program.build(f'{job["options"]} -I {os.path.dirname(job["file"])}', cache_dir=False)
    return {"launches": [attempt(run_launch, program, launch, job.get("timed")) for launch in job["launches"]]}


def attempt(step, *args):
    try:
        return step(*args)
    except cl.Error as error:
        return {"error": str(error)}


job = json.load(sys.stdin, object_hook=lambda value: base64.b64decode(value["base64"]) if "base64" in value else value)
result = json.dumps(attempt(run_job, job), default=lambda data: {"base64": base64.b64encode(data).decode()})
sys.stdout.write("\n" + result)
