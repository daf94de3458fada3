"""nbgrader reads this when it is run in the class folder."""

c = get_config()  # noqa: F821 (nbgrader supplies it)

c.CourseDirectory.course_id = "wmw"
# Seconds for one cell. The solutions need a few; a student's loops may need many more.
c.Execute.timeout = 120
