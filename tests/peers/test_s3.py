"""Stores in S3, against moto's server on loopback, which checks every signature."""

import json
import os
import re
import subprocess
from urllib.request import Request, urlopen

import boto3
import pytest
import tifffile
from conftest import COMMAND, NODE, platework
from moto import settings
from moto.server import ThreadedMotoServer
from oracles import assert_same, levels_of, noise, validated

os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
WITHOUT_AWS = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")}


class Bucket:
    def __init__(self, endpoint):
        connect = lambda service, key="setup", secret="setup": boto3.client(
            service, endpoint_url=endpoint, region_name="us-east-1", aws_access_key_id=key, aws_secret_access_key=secret
        )
        users = connect("iam")
        users.create_user(UserName="lab")
        policy = {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "*", "Resource": "*"}]}
        users.put_user_policy(UserName="lab", PolicyName="all", PolicyDocument=json.dumps(policy))
        key = users.create_access_key(UserName="lab")["AccessKey"]
        self.client = connect("s3", key["AccessKeyId"], key["SecretAccessKey"])
        self.client.create_bucket(Bucket="plates")
        self.anonymous = {**WITHOUT_AWS, "AWS_ENDPOINT_URL": endpoint}
        self.signed = {**self.anonymous, "AWS_ACCESS_KEY_ID": key["AccessKeyId"], "AWS_SECRET_ACCESS_KEY": key["SecretAccessKey"]}

    def download(self, prefix, folder):
        for page in self.client.get_paginator("list_objects_v2").paginate(Bucket="plates", Prefix=prefix):
            for key in (each["Key"] for each in page["Contents"]):
                file = folder / key.removeprefix(prefix)
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_bytes(self.client.get_object(Bucket="plates", Key=key)["Body"].read())
        return folder

    def upload(self, folder, prefix, **options):
        for file in (each for each in folder.rglob("*") if each.is_file()):
            self.client.put_object(Bucket="plates", Key=prefix + file.relative_to(folder).as_posix(), Body=file.read_bytes(), **options)


@pytest.fixture(scope="module")
def bucket():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield Bucket("http://%s:%d" % server.get_host_and_port())
    server.stop()


@pytest.fixture
def checking(bucket, monkeypatch):
    monkeypatch.setattr(settings, "INITIAL_NO_AUTH_ACTION_COUNT", 0)


def run(steps, zarr_dir, folder, env):
    tasks = [{"task": {"pkg_name": "platework", "name": name}, **rest} for name, rest in steps]
    (folder / "workflow.json").write_text(json.dumps({"name": "S3", "task_list": tasks}, default=str))
    return platework("run", folder / "workflow.json", "--zarr-dir", zarr_dir, "--home", folder / "home", env=env)


def test_a_workflow_gives_the_same_files_in_s3_as_on_disk(bucket, tmp_path):
    (tmp_path / "raw").mkdir()
    for well in range(4):
        tifffile.imwrite(tmp_path / f"raw/B0{well + 1}.tif", noise((2, 40, 50), seed=well))
    steps = [
        ("Convert images", {"args_non_parallel": {"sources": [{"path": tmp_path / "raw", "pattern": "{well}"}]}}),
        ("Project along Z", {}),
        ("Segment nuclei", {"args_parallel": {"channel": {"index": 0}}}),
    ]
    run(steps, "s3://plates/run #1 é/", tmp_path, bucket.signed)
    run(steps, tmp_path / "disk", tmp_path, WITHOUT_AWS)
    copy = bucket.download("run #1 é/", tmp_path / "copy")
    assert validated(copy / "raw.zarr", copy / "raw_mip.zarr") == ["v04.HCS"] * 2
    contents = lambda folder: {
        path.relative_to(folder): re.sub(rb'"seal": ".*"', b"", path.read_bytes()) for path in folder.rglob("*") if path.is_file()
    }
    assert contents(copy) == contents(tmp_path / "disk")
    assert "Valid" in platework("check", "s3://plates/run #1 é/raw_mip.zarr", env=bucket.signed)


def test_signed_requests_are_accepted_and_a_wrong_secret_is_explained(bucket, checking, tmp_path):
    pixels = noise((3, 1800, 1800))
    tifffile.imwrite(tmp_path / "a.tif", pixels, photometric="minisblack")
    storage = {"chunks": [{"x": 256, "y": 256}], "shards": [{"x": 2048, "y": 2048}]}
    steps = [
        ("Convert images", {"args_non_parallel": {"sources": [{"path": tmp_path / "a.tif"}]}}),
        ("Export OME-TIFF", {"args_parallel": {"output_folder": "s3://plates/signed", "compression": "none"}}),
        ("Repack OME-Zarr", {"args_non_parallel": {"output_folder": "s3://plates/signed", "ngff_version": "0.5", "storage": storage}}),
        ("Repack OME-Zarr", {"args_non_parallel": {"output_folder": "s3://plates/signed", "zip": True}}),
    ]
    run(steps, tmp_path / "out", tmp_path, bucket.signed)
    sources = [{"path": f"s3://plates/signed/{name}?slices=[0, :, :300]"} for name in ("a_repacked.zarr", "a_repacked.zarr.zip")]
    run([("Convert images", {"args_non_parallel": {"sources": sources}})], tmp_path / "back", tmp_path, bucket.signed)
    images = list((tmp_path / "back").glob("*/*.zarr"))
    assert len(images) == 2
    for image in images:
        assert_same(levels_of(image)[0][0], pixels[:, :300])
    wrong = {**bucket.signed, "AWS_SECRET_ACCESS_KEY": "wrong"}
    assert "was refused (SignatureDoesNotMatch)" in platework("info", sources[0]["path"], "--home", tmp_path, env=wrong, code=1)
    settings.INITIAL_NO_AUTH_ACTION_COUNT = float("inf")
    assert "-" in bucket.client.head_object(Bucket="plates", Key="signed/a.ome.tif")["ETag"], "it went in parts"
    assert_same(tifffile.imread(bucket.download("signed/", tmp_path / "copy") / "a.ome.tif"), pixels)


def test_a_public_store_is_read_and_shown_without_credentials(bucket, cardio, tmp_path):
    bucket.upload(cardio / "cardio.zarr", "public/cardio.zarr/", ACL="public-read")
    bucket.upload(cardio / "cardio.zarr", "private/cardio.zarr/")
    info = lambda path, env=bucket.anonymous, code=1: platework("info", path, "--json", "--home", tmp_path, env=env, code=code)
    assert json.loads(info("s3://plates/public/cardio.zarr", code=0))["wells"] == ["B03"]
    assert "AWS_ACCESS_KEY_ID" in info("s3://plates/private/cardio.zarr")
    assert "bucket that does not exist" in info("s3://other/a.zarr", bucket.signed)
    assert "Set both" in info("s3://plates/a.zarr", {**bucket.anonymous, "AWS_ACCESS_KEY_ID": "half"})

    flags = ["--port", "0", "--no-open", "--home", tmp_path, "--allow", "s3://plates/public"]
    with subprocess.Popen([NODE, COMMAND, "serve", *flags], stdout=subprocess.PIPE, text=True, env={**bucket.signed, "PLATEWORK_TOKEN": "t"}) as server:
        try:
            origin = next(found[0] for line in server.stdout if (found := re.search(r"http://[^/]+", line)))
            get = lambda path, **headers: urlopen(Request(f"{origin}/data/s3%3A/plates/{path}", headers={"authorization": "Bearer t", **headers}))
            chunk = "cardio.zarr/B/03/0/0/0/0/0/0"
            assert get(f"public/{chunk}", range="bytes=4-19").read() == (cardio / chunk).read_bytes()[4:20]
            for path in (f"private/{chunk}", f"public/..%2Fprivate/{chunk}"):
                with pytest.raises(OSError, match="403"):
                    get(path)
        finally:
            server.terminate()
