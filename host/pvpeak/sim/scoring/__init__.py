"""Scoring trackers: calibrate once, then run each through the same sky with the same noise."""

from pvpeak.sim.scoring.preparing import calibrated_flash, prepared_flash, with_tracker
from pvpeak.sim.scoring.running import LEAD_S, Job, jobs_for, run_job, run_jobs
from pvpeak.sim.scoring.score import Score, combine

__all__ = [
    "LEAD_S",
    "Job",
    "Score",
    "calibrated_flash",
    "combine",
    "jobs_for",
    "prepared_flash",
    "run_job",
    "run_jobs",
    "with_tracker",
]
