"""`building`: the workbook of a job, with its ground typed in."""

from openpyxl import Workbook

from georisk_xl.site.ground_model import GroundModel, Layer, Property
from georisk_xl.workbooks import invented
from georisk_xl.workbooks.job import Job, add_loads
from georisk_xl.workbooks.job_book import job_book


def building() -> Workbook:
    sand = [Property("gamma", mean=18), Property("phi", "", 34, 2.4, 31), Property("N", mean=22, sd=5)]
    job = Job(GroundModel([Layer(0, "SAND", sand)], 1.2, 3.0), title="An invented office")
    add_loads(job, invented.reactions(), "")
    job.footings, job.doubts = invented.places(), []
    return job_book(
        job,
        "Paste your reactions on the sheet Loads, list their cases on Actions, and type the soil on Ground. Or press Project.",
    )
