"""The same three ballots in each format for elections."""

from tests.formats.samples import JOBS

NAMES = "".join(f"# ALTERNATIVE NAME {job}: {name}\n" for job, name in enumerate(JOBS, 1))
FILES = {
    "preflib": f"# DATA TYPE: toi\n# NUMBER VOTERS: 3\n{NAMES}2: 4, {{1,3}}\n1: 2\n",
    "old preflib": "4\n1,Tunnel\n2,École \n3,Ring road, north\n4,Park\n3,3,2\n2,4,{1,3}\n1,2\n",
    "blt": "# x\n5 1\n-5\n(a) 2 5 4 - 1=3 0 # x\n1 2 0\n0\n"
    '"Tunnel"\n"École" "Ring road, north"\nPark\n"Gone"\n"Works"',
    "abif": '{"title": "Works"}\n=T:[Tunnel]\n=E : [École] # x\n=R:[Ring road, north]\n=P:Park\n'
    "1:P>T=R ##id\n1: R/2, [Park]/5, T/2\n1:E/9\n",
}
