"""Small seeded databases in the models that people use, under their own names or under nonsense."""

import random
import zlib
from collections import defaultdict
from itertools import combinations

from stc_neo4j.db.cypher import quote


def nonsense(name):
    return f"q{zlib.crc32(name.encode()):x}"


class Model:
    """Nodes and relationships. People come in circles of ten, and mostly keep to their own."""

    def __init__(self, seed=0):
        self.random = random.Random(seed)
        self.nodes, self.relationships = [], []

    def node(self, labels, **properties):
        self.nodes.append((labels, properties))
        return len(self.nodes) - 1

    def many(self, labels, count, properties=lambda i: {}):
        return [self.node(labels, **{"key": i} | properties(i)) for i in range(count)]

    def join(self, start, rel_type, *ends, **properties):
        self.relationships += [(start, rel_type, end, properties) for end in ends]

    def near(self, people, person, count):
        """Some other people, mostly of the person's circle."""
        first = people.index(person) // 10 * 10
        pools = (
            people[first : first + 10] if self.random.random() < 0.85 else people
            for _ in range(count)
        )
        return sorted({self.random.choice(pool) for pool in pools} - {person})

    def befriend(self, people, rel_type, properties=dict):
        for person in people:
            for other in self.near(people, person, 4):
                self.join(person, rel_type, other, **properties())

    def active(self, people):
        """A random person. Some are far more active than others."""
        return self.random.choices(people, [1 + 5 * (i % 4 == 0) for i in range(len(people))])[0]

    def pairs(self, rel_type):
        return {frozenset((a, b)) for a, name, b, _ in self.relationships if name == rel_type}

    def load(self, db, rename=str):
        def renamed(properties):
            return {rename(name): value for name, value in properties.items()}

        nodes, relationships, made = defaultdict(list), defaultdict(list), {}
        for number, (labels, properties) in enumerate(self.nodes):
            nodes[labels].append([number, renamed(properties)])
        for labels, rows in nodes.items():
            spelled = ":".join(quote(rename(label)) for label in labels.split("+"))
            create = f"UNWIND $rows AS row CREATE (n:{spelled}) SET n = row[1]"
            made.update(db.run(f"{create} RETURN row[0], id(n)", rows=rows))
        for start, rel_type, end, properties in self.relationships:
            relationships[rel_type].append([made[start], made[end], renamed(properties)])
        for rel_type, rows in relationships.items():
            db.run(
                "UNWIND $rows AS row MATCH (a) WHERE id(a) = row[0] MATCH (b) WHERE id(b) = row[1] "
                f"CREATE (a)-[r:{quote(rename(rel_type))}]->(b) SET r = row[2]",
                rows=rows,
            )


# Each model returns itself and the pairs of people that its user wants labeled. Its values are
# bare numbers unless shape alone cannot settle the case.


def questions(seed=0):
    model, pairs = Model(seed), set()
    users, tags = model.many("User", 100), model.many("Tag", 40)
    for question in model.many("Question", 250, lambda i: {"views": i % 37}):
        asker = model.active(users)
        model.join(asker, "ASKED", question)
        model.join(question, "TAGGED", *model.random.sample(tags, 3))
        for helper in model.near(users, asker, 2):
            answer = model.node("Answer", key=len(model.nodes))
            model.join(helper, "PROVIDED", answer)
            model.join(answer, "ANSWERED", question)
            pairs.add(frozenset((asker, helper)))
    return model, pairs


def papers(seed=0, *, point_to_authors=False):
    """Papers cite each other in triangles, and an author's institute is their circle."""
    model, pairs = Model(seed), set()
    names = point_to_authors and [f"{a}ia {b}son" for a in "ABCDEFGHJK" for b in "LMNPRSTVWZ"]
    authors = model.many("Author", 100, lambda i: {"name": names[i]} if names else {})
    institutes, venues = model.many("Institute", 10), model.many("Venue", 5)
    for at, author in enumerate(authors):
        model.join(author, "AT", institutes[at // 10])
    titles = (lambda i: {"title": f"On the theory of problem {i}"}) if names else (lambda i: {})
    written = model.many("Paper", 150, lambda i: {"year": 2000 + i // 10} | titles(i))
    for at, paper in enumerate(written):
        lead = model.active(authors)
        team = [lead, *model.near(authors, lead, 2)]
        for author in team:
            model.join(*((paper, "BY", author) if names else (author, "WROTE", paper)))
        pairs.update(map(frozenset, combinations(team, 2)))
        model.join(paper, "IN", model.random.choice(venues))
        model.join(paper, "CITES", *model.random.sample(written[max(0, at - 9) : at], min(at, 4)))
    return model, pairs


def papers_that_point_to_authors(seed=0):
    return papers(seed, point_to_authors=True)


def tweets(seed=0, *, follows=True):
    """There are more replies than ties. Without `follows`, only one account follows anybody."""
    model, mentions = Model(seed), set()
    users, tags = model.many("User", 100), model.many("Hashtag", 30)
    posted = model.many("Tweet", 700)
    for at, tweet in enumerate(posted):
        author = model.active(users)
        model.join(author, "POSTED", tweet)
        model.join(tweet, "TAGS", *model.random.sample(tags, 2))
        for other in model.near(users, author, at % 3):
            model.join(tweet, "MENTIONS", other)
            mentions.add(frozenset((author, other)))
        if at:
            model.join(tweet, "REPLY_TO", model.random.choice(posted[:at]))
    if follows:
        model.befriend(users, "FOLLOWS", lambda: {"since": model.random.randint(2008, 2020)})
        return model, model.pairs("FOLLOWS")
    model.join(users[0], "FOLLOWS", *users[1:])
    return model, mentions


def tweets_of_one_account(seed=0):
    return tweets(seed, follows=False)


def org_chart_and_mail(seed=0):
    """Every arrow points at the people."""
    model, pairs = Model(seed), set()
    staff, departments = model.many("Employee", 100), model.many("Department", 10)
    for at, person in enumerate(staff):
        model.join(departments[at // 10], "HAS", person)
        if at:
            model.join(staff[(at - 1) // 4], "MANAGES", person)
    for mail in model.many("Mail", 800):
        sender = model.active(staff)
        model.join(mail, "FROM", sender)
        for receiver in model.near(staff, sender, model.random.choice([1, 1, 3])):
            model.join(mail, "TO", receiver)
            pairs.add(frozenset((sender, receiver)))
    return model, pairs


def shop(seed=0, *, orders=True):
    model = Model(seed)
    customers, cities = model.many("Customer", 120), model.many("City", 25)
    products, categories = model.many("Product", 150), model.many("Category", 40)
    for at, category in enumerate(categories[1:]):
        model.join(category, "PART_OF", categories[at // 3])
    for product in products:
        model.join(product, "IN", model.random.choice(categories))
    for customer in customers:
        model.join(customer, "LIVES_IN", model.random.choice(cities))
        for _ in range(model.random.randint(1, 4)):
            basket = {model.active(products) for _ in range(3)}
            if orders:
                order = model.node("Order", key=len(model.nodes))
                model.join(customer, "PLACED", order)
                model.join(order, "CONTAINS", *basket)
            else:
                model.join(customer, "BOUGHT", *basket)
    return model, set()


def shop_without_orders(seed=0):
    return shop(seed, orders=False)
