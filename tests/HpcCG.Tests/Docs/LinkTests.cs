namespace HpcCG.Tests.Docs;

public class LinkTests
{
    public static TheoryData<string> Pages => Page.All;

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file_and_to_a_heading_in_it(string name)
    {
        Page page = new(name);
        Assert.All(
            page.LocalLinks,
            link =>
            {
                string[] parts = link.Split('#');
                string target =
                    parts[0] == "" ? page.FullPath : Path.Combine(Path.GetDirectoryName(page.FullPath), parts[0]);
                Assert.True(
                    Path.Exists(target) && (parts.Length == 1 || new Page(target).Anchors.Contains(parts[1])),
                    link
                );
            }
        );
    }

    [Fact]
    public void A_packed_README_links_to_no_file_as_its_page_has_none_beside_it()
    {
        Assert.NotEmpty(Page.InPackages);
        Assert.All(Page.InPackages, readme => Assert.Empty(new Page(readme).LocalLinks));
    }
}
