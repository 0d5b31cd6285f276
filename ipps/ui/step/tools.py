"""What the Step page's player can have done besides frames: the file, the optimum, the defaults."""

import inspect
import re
from typing import Any

import streamlit as st

from ipps.model.numbers import show
from ipps.search.two_loop import readable
from ipps.teaching.frames.keys import Key, position_of
from ipps.teaching.frames.pictures import Json
from ipps.teaching.offline_file import Export, offline_player
from ipps.ui.session import jobs, state
from ipps.ui.widgets import optimum, results
from ipps.ui.widgets.player.frame_requests import FrameRequests, Request, busy

TOOLS = ["download", "optimum", "defaults", "source"]
_EXPORT = "step_export"
_EXPORT_SECONDS = 120


class Tools:
    def __init__(self, requests: FrameRequests) -> None:
        self.requests = requests
        self._seeks_optimum = False

    def serve(self, request: Request) -> Json:
        visitor = state.visitor()
        if request.action == "defaults":
            parameters = {**visitor.workspace.parameters, self.requests.frames.run.method: {}}
            visitor.change(parameters=parameters, start=None)
            st.rerun()
        elif request.action == "download":
            self._start_export(request)
        elif request.action == "optimum":
            optimum.start(visitor.instance, visitor.objective)
            self._seeks_optimum = True
        elif request.action == "stop":
            for name in {_EXPORT, optimum.JOB} & set(visitor.jobs):
                jobs.stop(visitor.jobs[name])
        answer = self.requests.answer(request)
        if request.action == "source":
            answer["source"] = inspect.getsource(readable)
        for extra in (self._export(), self._optimum()):
            answer |= extra | {"status": extra.get("status", {}) | answer["status"]}
        return answer

    def _start_export(self, request: Request) -> None:
        frames, visitor = self.requests.frames, state.visitor()
        levels = results.levels(visitor.instance, visitor.objective)
        at = Key.parse(str(Key("frame", *request.at))) or Key("frame")

        def work(job: jobs.Job[Export]) -> Export:
            def report(*progress: Any) -> None:
                job.progress = progress

            with job.monitor.timing(_EXPORT_SECONDS):
                return offline_player(
                    frames, job.monitor, position_of(at.track, at.place), levels, report
                )

        self.requests.submit(work, _EXPORT)

    def _export(self) -> Json:
        if not (job := jobs.find(_EXPORT, self.requests.name)):
            return {}
        if not job.wait(0.1):
            doing, share = job.progress or ("Starting", 0)
            text = f"Writing the file. {doing}. Stop saves what there is."
            return {"status": {"working": True, "busy": busy(job, text, share)}}
        jobs.forget(_EXPORT)
        if not job.result:
            return {"status": {"halted": str(job.error or "Stopped.")}}
        name = re.sub(r"\W+", "-", self.requests.frames.instance.name).strip("-").lower()[:60]
        return {"file": {"name": f"ipps-{name or 'run'}.html", **job.result._asdict()}}

    def _optimum(self) -> Json:
        visitor = state.visitor()
        if not (self._seeks_optimum and (job := visitor.jobs.get(optimum.JOB))):
            return {}
        if job.done:
            self._seeks_optimum = False
            levels = results.levels(visitor.instance, visitor.objective)
            return {"levels": levels, "status": {"halted": str(job.error)} if job.error else {}}
        text = "Looking for the optimum."
        if now := job.monitor.progress:
            text += f" It lies between {show(now.lower_bound or 0, 2)} and {show(now.best, 2)}."
        share = job.monitor.seconds / job.progress if job.progress else None
        return {"status": {"working": True, "busy": busy(job, text, share)}}
