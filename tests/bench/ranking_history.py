"""A made-up shell history: a few commands are habits, and most are rare."""

import random
import re

COMMANDS = """\
git status
ls -la
cd <dir>
vim <dir>/<file>
git diff <dir>/<file>
git commit -m "<verb> <noun> <noun>"
git checkout <branch>
git push origin <branch>
make <noun>
cargo test -p <noun> <noun>_<noun>
rg <noun>_<noun> <dir>
cat <dir>/<file>
git log --oneline -<digit>
docker compose up -d <noun>
kubectl get pods -n <stage>
ssh <user>@<host>
python3 <dir>/<noun>.py --<noun> <number>
npm run <verb>
git rebase -i HEAD~<digit>
cargo clippy --workspace --all-targets
kubectl logs -f <noun>-<hash> -n <stage>
docker run --rm -it -v ~/<dir>:/app -p <number>:80 <noun>:<stage>
rm -rf <dir>/<noun>
mv <file> <dir>/<file>
curl -s https://<host>/v1/<noun>/<number> | jq .<noun>
sudo systemctl restart <service>
journalctl -u <service> --since today
pytest tests/test_<noun>.py -k <noun>
tar xzf <noun>-<digit>.<digit>.tar.gz
scp <dir>/<file> <user>@<host>:/tmp
find <dir> -name <file>
sudo apt install <service>
psql -h <host> -U <user> <noun>
terraform plan -var-file <stage>.tfvars
git cherry-pick <hash>
tail -f /var/log/<service>/<noun>.log
rsync -av <dir>/ <host>:<dir>/
helm upgrade <noun> charts/<noun> --namespace <stage>
aws s3 cp <file> s3://<noun>-<stage>/<dir>/
ffmpeg -i <noun>.mov -crf <number> <noun>.mp4
ps aux | grep <service>
kill <number>
"""
PARTS = {
    "noun": """account adapter alert archive asset audit auth backup badge billing broker buffer bundle cache calendar cart
        catalog channel checkout client cluster comment config contact coupon cursor dashboard device digest document
        editor email event export feed filter gateway graph health image import index inventory invoice ledger locale
        login mailer media metrics migration monitor network order parser payment policy profile proxy queue quota
        receipt refund report router schedule schema search session shipment socket storage stream target template
        tenant theme ticket token upload vendor wallet webhook widget worker""",
    "verb": "add build clean deploy document drop fix format handle lint move refactor remove rename start test update",
    "stage": "dev staging production canary sandbox",
    "user": "root deploy admin ubuntu",
    "service": "nginx postgresql redis docker cron sshd grafana prometheus",
    "digit": "1 2 3 4 5 6 7 8 9",
    "branch": "main develop feature/<noun>-<noun> fix/<noun>-<number> release/<digit>.<digit>",
    "dir": "src/<noun> src/<noun>/<noun> services/<noun> docs/<noun> projects/<noun>/src",
    "file": "<noun>.rs <noun>.py <noun>_<noun>.ts <noun>.yaml README.md Dockerfile",
    "host": "<noun>.<stage>.example.com <noun>-<digit>.example.net",
}
# The share of commands that repeat an earlier one.
REPEATS = 0.5


def skewed(items: list[str], r: random.Random) -> str:
    """Early items are the commonest."""
    return items[int(len(items) * r.random() ** 2)]


def generate(count: int, r: random.Random) -> list[str]:
    parts = {name: words.split() for name, words in PARTS.items()}
    r.shuffle(parts["noun"])

    def fill(hole: re.Match[str]) -> str:
        if hole[1] == "number":
            return str(r.randrange(10, 9999))
        return f"{r.getrandbits(28):07x}" if hole[1] == "hash" else expand(skewed(parts[hole[1]], r))

    def expand(template: str) -> str:
        return re.sub(r"<(\w+)>", fill, template)

    lines: list[str] = []
    for _ in range(count):
        if lines and r.random() < REPEATS:
            lines.append(lines[-1 - int(len(lines) * r.random() ** 4)])
        else:
            lines.append(expand(skewed(COMMANDS.splitlines(), r)))
    return lines
