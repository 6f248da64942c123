"""A plugin of methods that misbehave, once past the warm-up."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import vuza


@dataclass(frozen=True)
class Faulty(vuza.Method):
    """Gives the first class, and then does as `fault` says."""

    fault: str = "none"
    file: str = ""

    def classes(self, rhythm, up_to, log):
        rows = np.concatenate(list(vuza.complement_blocks(rhythm, up_to=up_to, method="fillout", verify=False)))
        yield rows[:1]
        if self.fault == "boast":
            return log.record(counted=len(rows), backtracks=7, depth=2.5, phase="late", status="fine", wall_s=0)
        if self.fault == "rest_while_a_child_works" and rhythm.n > 18:
            child = self._start_child("import time\nwhile time.process_time() < 0.5: pass")
            with log.off_the_clock():
                child.wait()
        yield from getattr(self, self.fault if rhythm.n > 18 else "none")(rows) or ()

    def count(self, rhythm, up_to, log):
        return -1 if self.fault == "negative" and rhythm.n > 18 else super().count(rhythm, up_to, log)

    def none(self, rows):
        yield rows[1:]

    rest_while_a_child_works = none

    def slow(self, rows):
        time.sleep(0.04)
        yield rows[1:]

    def chatter(self, rows):
        print("first words")
        print("and so on\n" * 200_000, file=sys.stderr)
        print("last words")
        yield rows[1:]

    def print_and_hang(self, rows):
        print("from Python", end=", ")
        ctypes.CDLL(None).printf(b"from C")
        time.sleep(100)

    def drop(self, rows):
        yield rows[2:]

    def swap(self, rows):
        yield rows[:-1]

    def repeat(self, rows):
        yield rows

    def lie(self, rows):
        yield np.arange(rows.shape[1])[None]

    def crash(self, rows):
        os.kill(os.getpid(), signal.SIGKILL)

    def own_timeout(self, rows):
        raise TimeoutError("the licence server is silent")

    def quit(self, rows):
        os._exit(0)

    def fail_once(self, rows):
        if not Path(self.file).exists():
            Path(self.file).touch()
            raise RuntimeError("=first try")
        yield rows[1:]

    def kill_supervisor(self, rows):
        self._start_child("import time; time.sleep(100)")
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(100)

    def hang(self, rows):
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        self._start_child("import time; time.sleep(100)", start_new_session=True)
        if self.file:
            Path(self.file).touch()
        time.sleep(100)

    def hang_once(self, rows):
        return self.none(rows) if Path(self.file).exists() else self.hang(rows)

    def sleep_once(self, rows):
        if not Path(self.file).exists():
            Path(self.file).touch()
            time.sleep(1000)
        yield rows[1:]

    def late(self, rows):
        """Stop the supervisor, so that the answer is there when it next looks."""
        os.kill(os.getppid(), signal.SIGSTOP)
        self._start_child(f"import os, time; time.sleep(6); os.kill({os.getppid()}, {int(signal.SIGCONT)})")
        time.sleep(5.2)
        yield rows[1:]

    def hog(self, rows):
        held = np.ones(400 << 20, dtype=np.uint8)
        time.sleep(100 * int(held[0]))

    def hog_once(self, rows):
        tried = Path(self.file).exists()
        Path(self.file).touch()
        return self.none(rows) if tried else self.hog(rows)

    def hog_in_child(self, rows):
        self._start_child("import time; held = b'x' * (400 << 20); time.sleep(100)").wait()

    def hog_for_a_moment(self, rows):
        subprocess.run([self.file])
        yield rows[1:]

    def leave_a_child_at_work(self, rows):
        code = "import time\nwhile time.process_time() < 0.5: pass\nprint(flush=True); time.sleep(100)"
        self._start_child(code, stdout=subprocess.PIPE).stdout.readline()
        yield rows[1:]

    def print_without_end(self, rows):
        while True:
            print("x" * 1_000_000)

    def _start_child(self, code, **options):
        return subprocess.Popen([sys.executable, "-c", code], **options)


vuza.register("faulty", Faulty)
